import type { SandboxOptions } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOSTS, HOUR, refusal } from "./harness";

async function installed(options?: SandboxOptions) {
  const world = await github(options);
  const bot = world.app({
    public: true,
    permissions: { issues: "write", contents: "read", members: "read" },
  });
  const { id } = world.sandbox.install(bot.id, "acme", ["api", "web"]);
  const works = async (token: string) =>
    (await world.call("GET /installation/repositories", { token })).status === 200;
  return { ...world, bot, works, mint: (body?: object) => bot.mint(id, body) };
}

test.each(HOSTS)("on $kind a token reaches only what it was narrowed to", async (options) => {
  const { sandbox, mint, call } = await installed(options);
  const comment = (token: string) =>
    call("POST /repos/acme/api/issues/7/comments", { token, body: { body: "Hi" } });
  const { json } = await mint({ repositories: ["api"], permissions: { issues: "read" } });
  expect(json.permissions).toEqual({ issues: "read", metadata: "read" });
  expect(json.token).toMatch(options.kind === "ghes" ? /^ghs_\w{36}$/ : /^ghs_\d+_[\w.-]{500,}$/);
  expect((await call("GET /repos/acme/api", json)).status).toBe(200);
  expect((await call("GET /repos/acme/web", json)).status).toBe(404);
  expect((await call("GET /user", json)).status).toBe(403);
  expect(await comment(json.token)).toMatchObject(refusal(403, "Resource not accessible by integration"));

  expect((await comment((await mint()).json.token)).status).toBe(201);
  expect(sandbox.comments).toMatchObject([
    { repository: "acme/api", issue: 7, author: "review-bot[bot]", body: "Hi" },
  ]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test.each([
  [{ repositories: ["docs"] }, "at least one repository that does not exist"],
  [{ repository_ids: [1] }, "at least one repository that does not exist"],
  [{ permissions: { checks: "read" } }, /^The permissions requested are not granted/],
  [{ permissions: { contents: "write" } }, "The level of access"],
  [{ permissions: { contents: "all" } }, "permission action that is not supported"],
  [{ repositories: "api" }, "Validation Failed"],
])("%j is refused", async (body, message) => {
  expect(await (await installed()).mint(body)).toMatchObject(refusal(422, message));
});

test("on a user, organization permissions are dropped silently", async () => {
  const { sandbox, bot } = await installed();
  const { json } = await bot.mint(sandbox.install(bot.id, "octocat").id, {
    permissions: { members: "read", issues: "read" },
  });
  expect(json.permissions).toEqual({ issues: "read", metadata: "read" });
});

test("a token ends when revoked, or after an hour", async () => {
  const { mint, call, works, advance } = await installed();
  const [revoked, kept] = [(await mint()).json.token, (await mint()).json.token];
  expect((await call("DELETE /installation/token", { token: revoked })).status).toBe(204);
  expect([await works(revoked), await works(kept)]).toEqual([false, true]);
  advance(HOUR);
  expect(await works(kept)).toBe(false);
});

test("quirks refuse a new token at first, and end it with its key", async () => {
  const { bot, person, mint, works } = await installed({
    quirks: { newTokenRefusals: 1, deletedKeyEndsTokens: true },
  });
  const { token } = (await mint()).json;
  expect([await works(token), await works(token)]).toEqual([false, true]);
  await person.generateKey(bot.settingsUrl);
  await person.deleteKey(bot.settingsUrl, bot.record.keys[0]!.sha256);
  expect(await works(token)).toBe(false);
});
