import { createAppAuth } from "@octokit/auth-app";
import { request } from "@octokit/request";
import { CONTRARY_QUIRKS } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOSTS, MINUTE, newPem, refusal } from "./harness";

const UNDECODABLE = refusal(401, "A JSON web token could not be decoded");

test.each(HOSTS)(
  "@octokit/auth-app works unchanged on $kind, and corrects for a skewed clock",
  async (options) => {
    const { sandbox, app } = await github({
      ...options,
      now: Date.now,
      quirks: { clockSkewMs: -5 * MINUTE },
    });
    const { id, pem } = app({ permissions: { contents: "read" } });
    const installationId = sandbox.install(id, "acme", ["api"]).id;
    const base = request.defaults({ baseUrl: sandbox.apiUrl });
    const auth = createAppAuth({
      appId: id,
      privateKey: pem,
      installationId,
      request: base,
      log: { warn() {} },
    });
    const octokit = base.defaults({ request: { hook: auth.hook } });

    expect((await octokit("GET /app")).data).toMatchObject({ id, installations_count: 1 });
    expect(sandbox.requests.map(({ status }) => status)).toEqual([401, 200]);
    sandbox.quirks.clockSkewMs = 0;
    expect((await octokit("GET /installation/repositories")).data.repositories).toMatchObject([
      { name: "api" },
    ]);
    expect(contractViolations(sandbox)).toEqual([]);
  },
);

test.each([
  [{ exp: 0 }, "('exp') must be a numeric value representing the future time"],
  [{ exp: 601 }, "('exp') is too far in the future"],
  [{ iat: 1 }, "('iat') must be an Integer"],
])("a JWT with %j is refused", async (claims, message) => {
  const { app, call, jwt } = await github();
  expect(await call("GET /app", { token: jwt(app(), claims) })).toMatchObject(refusal(401, message));
});

test("a JWT must be this app's, well formed and sent as Bearer", async () => {
  const { app, call, jwt } = await github();
  const bot = app();
  const get = (token?: string) => call("GET /app", { token });
  expect((await get(jwt({ ...bot, id: String(bot.id) }, { iat: 0, exp: 600 }))).status).toBe(200);
  expect(await get(jwt({ ...bot, pem: newPem() }))).toMatchObject(UNDECODABLE);
  expect(await get("eyJ.not.one")).toMatchObject(UNDECODABLE);
  expect(await get()).toMatchObject(UNDECODABLE);
  expect(await call("GET /app", { headers: { authorization: `token ${jwt(bot)}` } })).toMatchObject(
    UNDECODABLE,
  );
  expect(await get(jwt({ ...bot, id: 7 }))).toMatchObject(refusal(404, "Integration not found"));
  expect(await get(jwt({ ...bot, id: "seven" }))).toMatchObject(refusal(401, "('iss') must be an Integer"));
  bot.record.keys.length = 0;
  expect(await get(jwt(bot))).toMatchObject(refusal(401, "Integration must generate a public key"));
});

test.each([
  ["3.9", 401],
  ["3.17", 401],
  ["3.18", 200],
])("GHES %s answers %i to the client id as issuer", async (ghesVersion, status) => {
  const { app, call, jwt } = await github({ kind: "ghes", ghesVersion });
  const { clientId, pem } = app();
  expect((await call("GET /app", { token: jwt({ id: clientId, pem }) })).status).toBe(status);
});

test("under the contrary quirks, GitHub is slow to notice keys and words things differently", async () => {
  const { app, person, call, jwt } = await github({ quirks: { ...CONTRARY_QUIRKS, clockSkewMs: 0 } });
  const bot = app();
  const thrice = async (pem: string) => {
    const get = async () => (await call("GET /app", { token: jwt({ ...bot, pem }) })).json.message ?? "ok";
    return [await get(), await get(), await get()];
  };
  const { pem } = await person.generateKey(bot.settingsUrl);
  expect(await thrice(pem)).toEqual([UNDECODABLE.json.message, UNDECODABLE.json.message, "ok"]);
  await person.deleteKey(bot.settingsUrl, bot.record.keys[0]!.sha256);
  expect(await thrice(bot.pem)).toEqual(["ok", "ok", "Bad credentials"]);
  await person.deleteApp(bot.settingsUrl);
  expect(await bot.call("GET /app")).toMatchObject(refusal(404, /^Not Found$/));
});

test("a private app is hidden from outsiders and from other apps", async () => {
  const { sandbox, app, call } = await github();
  const bot = app();
  const other = app({ name: "Other" });
  const { token } = (await other.mint(sandbox.install(other.id, "acme").id)).json;
  const status = async (token?: string) => (await call(`GET /apps/${bot.slug}`, { token })).status;
  expect([await status(), await status(token), await status(sandbox.personalToken("octocat"))]).toEqual([
    404, 403, 200,
  ]);
  bot.record.public = true;
  expect(await status()).toBe(200);
  expect(contractViolations(sandbox)).toEqual([]);
});
