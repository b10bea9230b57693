import { request } from "undici";
import { startSandbox } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOOK, HOUR, refusal } from "./harness";

test.each([
  ["github.com", "/apps/review-bot", undefined],
  ["ghe.com", "/apps/acme/review-bot", undefined],
  ["ghes", "/github-apps/review-bot", "3.21.0"],
] as const)("%s has its own install URL, meta and headers", async (kind, path, version) => {
  const { sandbox, app, call } = await github({ kind });
  expect((await app().call("GET /app")).json.html_url).toBe(sandbox.url + path);
  for (const prefix of ["/apps/review-bot", "/apps/acme/review-bot", "/github-apps/review-bot"]) {
    expect((await call(`GET ${sandbox.url}${prefix}/installations/new`)).status).toBe(
      prefix === path ? 200 : 404,
    );
  }
  const { json, headers } = await call("GET /meta");
  expect([json.installed_version, headers.get("x-github-enterprise-version") ?? undefined]).toEqual([
    version,
    version,
  ]);
  expect(sandbox.config).toEqual({
    "github-app:host": sandbox.url,
    "github-app:hostKind": kind,
    "github-app:ghesVersion": version && "3.21",
  });
  expect(contractViolations(sandbox)).toEqual([]);
});

test("API version 2026-03-10 needs GHES 3.21, and uninstalls with 202", async () => {
  const uninstall = async (ghesVersion: string) => {
    const { sandbox, app } = await github({ kind: "ghes", ghesVersion });
    const bot = app();
    const route = `DELETE /app/installations/${sandbox.install(bot.id, "acme").id}`;
    return bot.call(route, undefined, { "x-github-api-version": "2026-03-10" });
  };
  expect(await uninstall("3.20")).toMatchObject({
    status: 400,
    json: { errors: expect.stringContaining("is not a supported version") },
  });
  expect((await uninstall("3.21")).status).toBe(202);
});

test.each([
  ["2.20", "POST /app-manifests/0/conversions", "", 415],
  ["2.20", "POST /app-manifests/0/conversions", "fury", 404],
  ["2.21", "POST /app-manifests/0/conversions", "", 404],
  ["2.21", "GET /app", "", 415],
  ["2.21", "GET /app", "machine-man", 200],
  ["2.22", "GET /app", "", 200],
  ["2.20", "DELETE /app/installations/1", "machine-man", 415],
  ["2.20", "DELETE /app/installations/1", "machine-man gambit", 404],
  ["2.22", "GET /app/hook/config", "", 404],
  ["3.4", "GET /app/hook/config", "", 200],
  ["3.21", "GET /versions", "", 404],
])("GHES %s answers %s with the previews [%s] by %i", async (ghesVersion, route, previews, status) => {
  const { app, call, jwt } = await github({ kind: "ghes", ghesVersion });
  const accept = previews.replace(/\S+/g, "application/vnd.github.$&-preview+json,");
  const token = route.includes("conversions") ? undefined : jwt(app({ hook: HOOK }));
  expect((await call(route, { token, headers: { accept } })).status).toBe(status);
});

test("private mode shuts out anonymous calls, and the conversion only if told to", async () => {
  const { sandbox, call } = await github({ kind: "ghes", quirks: { privateMode: true } });
  expect(await call("GET /meta")).toMatchObject(refusal(401, "Must authenticate"));
  expect((await call("POST /app-manifests/0/conversions")).status).toBe(404);
  sandbox.quirks.privateModeBlocksConversion = true;
  expect((await call("POST /app-manifests/0/conversions")).status).toBe(401);
});

test("a trailing slash and a missing User-Agent are refused", async () => {
  const { sandbox, call } = await github();
  expect(await call("GET /meta/")).toMatchObject(refusal(404, "Not Found"));
  const { statusCode, body } = await request(`${sandbox.apiUrl}/meta`);
  expect([statusCode, await body.text()]).toEqual([403, expect.stringContaining("User-Agent")]);
});

test("the hourly quota runs out and comes back", async () => {
  const { sandbox, call, advance } = await github({ quirks: { anonymousRequestsPerHour: 2 } });
  expect((await call("GET /users/ACME")).json).toMatchObject({ login: "acme", type: "Organization" });
  expect((await call("GET /versions")).json).toEqual(["2022-11-28", "2026-03-10"]);
  const refused = await call("GET /users/octocat");
  expect(refused).toMatchObject(refusal(403, /^API rate limit exceeded/));
  expect(refused.headers.get("x-ratelimit-remaining")).toBe("0");
  expect((await call("GET /rate_limit")).json.rate).toMatchObject({ limit: 2, used: 2 });
  advance(HOUR);
  expect((await call("GET /users/octocat")).json.type).toBe("User");
  expect(contractViolations(sandbox)).toEqual([]);
});

test("mistakes in setting up say what is wrong", async () => {
  await expect(startSandbox({ kind: "ghes", ghesVersion: "latest" })).rejects.toThrow('looks like "3.21"');
  const { sandbox, app } = await github({ kind: "ghes", ghesVersion: "3.16" });
  await expect(startSandbox({ port: Number(new URL(sandbox.url).port) })).rejects.toThrow("EADDRINUSE");
  expect(() => app({ owner: "nobody" })).toThrow('no account "nobody"');
  expect(() => app({ owner: "acme-corp" })).toThrow("no enterprise-owned apps");
  expect(() => sandbox.install(app().id, "acme", ["missing"])).toThrow("no repository named missing");
});
