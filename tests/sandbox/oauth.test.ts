import { createHash } from "node:crypto";
import * as oauth from "@octokit/oauth-methods";
import { request } from "@octokit/request";
import type { NewApp, SandboxOptions } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOOK, HOSTS, HOUR, MINUTE, receiver } from "./harness";

const CALLBACK = "http://127.0.0.1/callback";

async function authorizing(options?: SandboxOptions, spec?: Partial<NewApp>) {
  const world = await github(options);
  const { sandbox, person, call } = world;
  const bot = world.app({
    callbackUrls: [CALLBACK],
    deviceFlow: true,
    permissions: { issues: "write" },
    ...spec,
  });
  const client = {
    clientType: "github-app" as const,
    clientId: bot.clientId,
    clientSecret: bot.clientSecret,
    request: request.defaults({ baseUrl: sandbox.apiUrl }),
  };
  const consent = async (query: Record<string, string> = {}, deny = false) => {
    const { url } = oauth.getWebFlowAuthorizationUrl({ ...client, state: "s" });
    const callback = await person.authorize(`${url}&${new URLSearchParams(query)}`, { deny });
    return Object.fromEntries(new URL(callback).searchParams);
  };
  const post = (path: string, fields: object, accept = "application/json") =>
    call(`POST ${sandbox.url}/login/${path}`, {
      body: { client_id: bot.clientId, ...fields },
      headers: { accept, "content-type": "application/json" },
    });
  const exchange = (fields: object, accept?: string) =>
    post("oauth/access_token", { client_secret: bot.clientSecret, ...fields }, accept);
  const works = async (token: string) => (await call("GET /user", { token })).status === 200;
  return { ...world, bot, client, consent, post, exchange, works };
}

test.each(HOSTS)("@octokit/oauth-methods runs a user token's life on $kind", async (options) => {
  const { sandbox, bot, client, consent, works, call } = await authorizing(options, { hook: HOOK });
  const installation = sandbox.install(bot.id, "acme");
  const { code, state } = await consent();
  expect(state).toBe("s");
  const { data: first } = await oauth.exchangeWebFlowCode({ ...client, code: code! });
  const { token, refreshToken } = {
    token: first.access_token,
    refreshToken: (first as { refresh_token: string }).refresh_token,
  };
  expect((await call("GET /user/installations", { token })).json.installations).toMatchObject([
    { id: installation.id },
  ]);
  expect((await oauth.checkToken({ ...client, token })).data.user?.login).toBe("octocat");

  const second = (await oauth.refreshToken({ ...client, refreshToken })).authentication;
  await expect(oauth.refreshToken({ ...client, refreshToken })).rejects.toThrow("bad_refresh_token");
  const third = (await oauth.resetToken({ ...client, token: second.token })).authentication;
  expect([await works(token), await works(second.token), await works(third.token)]).toEqual([
    false,
    false,
    true,
  ]);

  const scope = async () =>
    (await oauth.scopeToken({ ...client, token: third.token, target: "acme", repositories: ["web"] }))
      .authentication.token;
  const [scoped, other] = [await scope(), await scope()];
  const { json } = await call(`GET /user/installations/${installation.id}/repositories`, { token: scoped });
  expect(json.repositories).toMatchObject([{ name: "web" }]);
  await oauth.deleteToken({ ...client, token: scoped });
  expect([await works(scoped), await works(other)]).toEqual([false, true]);
  await oauth.deleteAuthorization({ ...client, token: third.token });
  expect(await works(other)).toBe(false);
  await expect(oauth.checkToken({ ...client, token: third.token })).rejects.toMatchObject({ status: 404 });

  await sandbox.settled();
  expect(bot.record.deliveries).toMatchObject([
    { event: "github_app_authorization", payload: { action: "revoked" } },
  ]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test("errors arrive with HTTP 200, form-encoded unless JSON is asked for", async () => {
  const { consent, exchange, advance } = await authorizing();
  const { code } = await consent();
  const error = async (fields: object) => (await exchange({ code, ...fields })).json.error;
  expect(await error({ client_secret: "wrong" })).toBe("incorrect_client_credentials");
  expect(await error({ redirect_uri: "https://example.com" })).toBe("redirect_uri_mismatch");
  expect(await error({ grant_type: "password" })).toBe("unsupported_grant_type");
  advance(10 * MINUTE);
  expect(await exchange({ code }, "*/*")).toMatchObject({
    status: 200,
    text: expect.stringMatching(/^error=bad_verification_code&/),
  });
});

test("a denial and a foreign redirect_uri come back to the callback as errors", async () => {
  const { sandbox, consent } = await authorizing();
  const anotherPort = { redirect_uri: `${(await receiver()).url}/callback` };
  expect(await consent({}, true)).toMatchObject({ error: "access_denied", state: "s" });
  expect((await consent({ redirect_uri: `${CALLBACK}?more` })).error).toBe("redirect_uri_mismatch");
  expect(await consent(anotherPort)).toHaveProperty("code");
  sandbox.quirks.loopbackCallbackAnyPort = false;
  expect((await consent(anotherPort)).error).toBe("redirect_uri_mismatch");
});

test("PKCE takes S256 and the right verifier", async () => {
  const { consent, exchange } = await authorizing();
  const code_challenge = createHash("sha256").update("right").digest("base64url");
  const attempt = async (code_verifier: string, code_challenge_method = "S256") =>
    (await exchange({ code: (await consent({ code_challenge, code_challenge_method })).code, code_verifier }))
      .json;
  expect((await attempt("right")).access_token).toMatch(/^ghu_/);
  expect((await attempt("wrong")).error).toBe("bad_verification_code");
  await expect(attempt("right", "plain")).rejects.toThrow("S256");
});

test("with expiry off, only offline_access gives a token that expires", async () => {
  const { consent, exchange, works, advance } = await authorizing({}, { expireUserTokens: false });
  const lasting = (await exchange(await consent())).json;
  const expiring = (await exchange(await consent({ scope: "offline_access" }))).json;
  expect([lasting.refresh_token, expiring.expires_in]).toEqual([undefined, 28800]);
  advance(8 * HOUR);
  expect([await works(lasting.access_token), await works(expiring.access_token)]).toEqual([true, false]);
});

test("authorization during installation sends a code and no state", async () => {
  const { person, bot, exchange } = await authorizing({}, { requestOauthOnInstall: true });
  const { searchParams } = new URL(await person.install(bot.installUrl, { account: "acme" }));
  expect([...searchParams.keys()]).toEqual(["code", "installation_id", "setup_action"]);
  expect((await exchange({ code: searchParams.get("code") })).json.token_type).toBe("bearer");
});

test("the device flow waits, slows a hasty client, and refreshes without a secret", async () => {
  const { person, client, post, advance } = await authorizing();
  const { data } = await oauth.createDeviceCode(client);
  const poll = () => oauth.exchangeDeviceCode({ ...client, code: data.device_code });
  await expect(poll()).rejects.toThrow("authorization_pending");
  await expect(poll()).rejects.toMatchObject({ response: { data: { error: "slow_down", interval: 10 } } });
  advance(10_000);
  await expect(poll()).rejects.toThrow("authorization_pending");

  await expect(person.enterDeviceCode(data.verification_uri, "AAAA-AAAA")).rejects.toThrow("wrong");
  await person.enterDeviceCode(data.verification_uri, data.user_code.toLowerCase());
  const { refresh_token } = (await poll()).data as { refresh_token?: string };
  await expect(poll()).rejects.toThrow("incorrect_device_code");
  const { json } = await post("oauth/access_token", { grant_type: "refresh_token", refresh_token });
  expect(json.access_token).toMatch(/^ghu_/);
});

test("the device flow can be denied, expire, or be off", async () => {
  const { person, bot, client, post, advance } = await authorizing();
  const { data } = await oauth.createDeviceCode(client);
  const poll = () => oauth.exchangeDeviceCode({ ...client, code: data.device_code });
  await person.enterDeviceCode(data.verification_uri, data.user_code, { deny: true });
  await expect(poll()).rejects.toThrow("access_denied");
  advance(15 * MINUTE);
  await expect(poll()).rejects.toThrow("expired_token");
  bot.record.deviceFlow = false;
  expect(await post("device/code", {})).toMatchObject({
    status: 400,
    json: { error: "device_flow_disabled" },
  });
});

test("anyone who finds a token can revoke it, but only anonymously", async () => {
  const { sandbox, consent, exchange, call, works } = await authorizing();
  const { access_token: token, refresh_token } = (await exchange(await consent())).json;
  const body = { credentials: [refresh_token] };
  expect((await call("POST /credentials/revoke", { body, token })).status).toBe(403);
  expect((await call("POST /credentials/revoke", { body })).status).toBe(202);
  expect(await works(token)).toBe(false);
  expect(contractViolations(sandbox)).toEqual([]);
});
