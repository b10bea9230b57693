import { Person } from "../../sandbox";
import { createOAuthClient, type OAuthClient } from "../../sdk/client";
import { contractViolations } from "../support/openapi";
import { type Answer, htmlPage, mockHost } from "./mock-host";
import { CALLBACK, HOSTS, sandboxApp } from "./sandbox-app";

async function signIn(oauth: OAuthClient) {
  const flow = oauth.startWebFlow({ redirectUrl: CALLBACK });
  return oauth.finishWebFlow(await new Person().authorize(flow.url), flow);
}

describe.each(HOSTS)("on %s", (_name, host) => {
  test("a user signs in, and the token is used, refreshed and revoked", async () => {
    const { sandbox, options, installationId, clock } = await sandboxApp(host);
    const oauth = createOAuthClient(options);
    const first = await signIn(oauth);
    expect(first.expires_at).toBe(new Date(clock.time + 8 * 3_600_000).toISOString());
    expect(await oauth.getUser(first.token)).toMatchObject({ login: "octocat" });
    expect(await oauth.listInstallations(first.token)).toMatchObject([{ id: installationId }]);
    expect(await oauth.listRepositories(first.token, installationId)).toHaveLength(3);

    const second = await oauth.refreshToken(first.refresh_token!);
    expect(await oauth.checkToken(first.token)).toBeUndefined();
    expect(await oauth.checkToken(second.token)).toMatchObject({ user: { login: "octocat" } });
    await expect(oauth.refreshToken(first.refresh_token!)).rejects.toMatchObject({
      code: "bad_refresh_token",
    });

    await oauth.revokeToken(second.token);
    await expect(oauth.getUser(second.token)).rejects.toThrow(/expired or was revoked/);
    expect(contractViolations(sandbox)).toEqual([]);
  });

  test("the device flow needs no secret, and says when it is switched off", async () => {
    const { options, app } = await sandboxApp(host);
    const oauth = createOAuthClient({ ...options, clientSecret: undefined });
    await expect(oauth.startDeviceFlow()).rejects.toThrow(/device_flow_disabled.*Enable Device Flow/);

    const person = new Person();
    await person.editGeneral(app.settingsUrl, { deviceFlow: true });
    const flow = await oauth.startDeviceFlow();
    await person.enterDeviceCode(flow.verificationUrl, flow.userCode);
    const { refresh_token } = await oauth.finishDeviceFlow(flow);
    expect(await oauth.getUser((await oauth.refreshToken(refresh_token!)).token)).toMatchObject({
      login: "octocat",
    });
    await expect(oauth.finishDeviceFlow(await oauth.startDeviceFlow())).rejects.toMatchObject({
      code: "expired_token",
    });
  });
});

test("the link carries the options and a challenge, but not the verifier", async () => {
  const oauth = createOAuthClient((await sandboxApp()).options);
  const flow = oauth.startWebFlow({ login: "a&b", allowSignup: false, selectAccount: true });
  expect(Object.fromEntries(new URL(flow.url).searchParams)).toMatchObject({
    login: "a&b",
    allow_signup: "false",
    prompt: "select_account",
    code_challenge_method: "S256",
  });
  expect(flow.url).not.toContain(flow.codeVerifier);
});

test("a callback needs the flow's state and verifier, and works once", async () => {
  const oauth = createOAuthClient((await sandboxApp()).options);
  const [flow, other] = [oauth.startWebFlow(), oauth.startWebFlow()];
  const authorize = () => new Person().authorize(flow.url);
  const callback = await authorize();
  for (const wrong of [other, undefined, { ...flow, state: "" }]) {
    await expect(oauth.finishWebFlow(callback, wrong)).rejects.toMatchObject({ code: "state_mismatch" });
  }
  expect(await oauth.finishWebFlow(new URL(callback).searchParams, flow)).toHaveProperty("token");
  await expect(oauth.finishWebFlow(callback, flow)).rejects.toMatchObject({ code: "bad_verification_code" });
  await expect(oauth.finishWebFlow(await authorize(), { ...other, state: flow.state })).rejects.toThrow(
    /bad_verification_code/,
  );
});

test("a user who declines is an error with GitHub's code", async () => {
  const oauth = createOAuthClient((await sandboxApp()).options);
  const flow = oauth.startWebFlow();
  const callback = await new Person().authorize(flow.url, { deny: true });
  await expect(oauth.finishWebFlow(callback, flow)).rejects.toMatchObject({ code: "access_denied" });
});

test("authorization during installation has no state, and tokens need not expire", async () => {
  const { options, app } = await sandboxApp({}, { requestOauthOnInstall: true, expireUserTokens: false });
  const callback = await new Person().install(app.installUrl, { account: "octocat" });
  expect(await createOAuthClient(options).finishInstallationFlow(callback)).toEqual({
    token: expect.stringMatching(/^ghu_/),
  });
});

test("withdrawing the authorization ends every token, and a wrong secret ends none", async () => {
  const { options } = await sandboxApp({}, { hook: undefined });
  const oauth = createOAuthClient(options);
  const [one, other] = [await signIn(oauth), await signIn(oauth)];
  await expect(
    createOAuthClient({ ...options, clientSecret: "wrong" }).revokeToken(one.token),
  ).rejects.toThrow(/client secret/);
  await oauth.revokeAuthorization(one.token);
  expect(await oauth.checkToken(other.token)).toBeUndefined();
  await expect(oauth.revokeAuthorization(one.token)).rejects.toThrow(/nothing was revoked/);
});

describe("against a host that misbehaves", () => {
  async function mockOAuth(script: Answer[]) {
    const mock = await mockHost(script);
    return {
      ...mock,
      oauth: createOAuthClient({ ...mock.network, host: mock.url, clientId: "Iv1.a", clientSecret: "hush" }),
    };
  }
  const started = { body: { device_code: "d", user_code: "u", verification_uri: "v", interval: 5 } };

  test("polling slows down when told to, and outlasts a fault", async () => {
    const { oauth, clock } = await mockOAuth([
      started,
      { body: { error: "slow_down" } },
      htmlPage(502),
      { body: { error: "slow_down", interval: 30 } },
      { body: { access_token: "ghu_1" } },
    ]);
    expect(await oauth.finishDeviceFlow(await oauth.startDeviceFlow())).toEqual({ token: "ghu_1" });
    expect(clock.waits).toEqual([5000, 10_000, 10_000, 30_000]);
  });

  test("a refresh that may have been carried out is not repeated", async () => {
    const { oauth, seen } = await mockOAuth(["reset"]);
    await expect(oauth.refreshToken("ghr_1")).rejects.toThrow(/did not get through/);
    expect(seen).toHaveLength(1);
  });

  test("an error does not repeat the secrets", async () => {
    const { oauth } = await mockOAuth([{ body: { error: "odd", error_description: "hush and ghr_1" } }]);
    await expect(oauth.refreshToken("ghr_1")).rejects.toThrow("odd: [secret] and [secret].");
  });
});
