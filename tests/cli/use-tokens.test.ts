import path from "node:path";
import { parsePrivateKey } from "../../provider/github/keys";
import { claimsOf, privateKey } from "../github/mock-host";
import { sandboxApp } from "../github/sandbox-app";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

let world: Awaited<ReturnType<typeof sandboxApp>>;
let cwd: string;
const unset = { APP_ID: "", PRIVATE_KEY: "" };
const run = (line: string, env = {}, input = "") =>
  cli(line.split(" "), { cwd, env: { ...world.env, ...env }, input });

beforeAll(async () => {
  world = await sandboxApp();
  const dotenv = `APP_ID=${world.app.id}\r\nPRIVATE_KEY=${JSON.stringify(privateKey)}\r\nGHE_HOST=${world.sandbox.url}`;
  cwd = scratch({ "key.pem": privateKey, ".env": Buffer.from(`\ufeff${dotenv}`, "utf16le") });
});

test("jwt prints the bare token", async () => {
  const { stdout } = await run("jwt");
  expect(stdout).toMatch(/^[\w-]+\.[\w-]+\.[\w-]+\n$/);
  expect(claimsOf(stdout).iss).toBe(world.app.id);
});

test("credentials come from flags, Probot's variables or a .env file", async () => {
  const results = await Promise.all([
    run(
      `installations --json --host ${world.sandbox.url} --app-id ${world.app.id} --private-key-file key.pem`,
      unset,
    ),
    run("installations --json", { PRIVATE_KEY: "", PRIVATE_KEY_PATH: path.join(cwd, "key.pem") }),
    run("installations --json", { PRIVATE_KEY: btoa(privateKey) }),
    run("installations --json --dotenv .env", unset),
  ]);
  for (const { stdout } of results) {
    expect(JSON.parse(stdout)).toMatchObject([{ id: world.installationId, app_id: String(world.app.id) }]);
  }
});

test("installations prints a table", async () => {
  expect((await run("installations")).stdout).toMatch(
    /^ID +ACCOUNT.*\n\d+ +acme +organization +all +active\n$/,
  );
});

test("token prints the bare token, which can then be revoked", async () => {
  const minted = await run(`token --installation-id ${world.installationId}`);
  expect(minted).toEqual({ code: 0, stdout: expect.stringMatching(/^ghs_\S+\n$/), stderr: "" });
  expect((await run("token --revoke", unset, minted.stdout)).stderr).toBe("The token is revoked.\n");
  expect((await run("token --revoke", unset, minted.stdout)).stderr).toContain("does not know the token");
});

test("token narrows by repositories and permissions", async () => {
  const { stdout } = await run(
    "token --owner acme --repositories api,web --permissions contents=read --permissions issues:write --json",
  );
  expect(JSON.parse(stdout)).toMatchObject({
    permissions: { contents: "read", issues: "write" },
    repositories: [{ name: "api" }, { name: "web" }],
  });
});

test.each([
  ["jwt", unset, 2, /Say which app/],
  ["jwt --app-id 999", {}, 2, /key is missing/],
  ["jwt --app bot", {}, 2, /did you mean --app-id/],
  ["jwt --stack dev --app-id 1", {}, 2, /cannot be used with/],
  ["jwt --private-key-file missing.pem", {}, 1, /missing\.pem \(ENOENT\)/],
  ["jwt", { PRIVATE_KEY: "key.pem" }, 1, /looks like the path/],
  ["token --owner acme --installation-id 1", {}, 2, /cannot be used with/],
  ["token --permissions contents", {}, 2, /name=read/],
  ["token --repositories ,", {}, 2, /at least one/],
  ["token --revoke", {}, 2, /Pipe the token/],
  ["token --installation-id 999999", {}, 1, /no installation 999999/],
  ["token --owner octocat", {}, 1, /not installed on octocat. Install it at http/],
])("%s explains its mistake", async (line, env, code, message) => {
  const result = await run(line, env);
  expect(result).toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test("key inspect prints both fingerprints", async () => {
  const { sha256, sha1 } = parsePrivateKey(privateKey);
  expect(JSON.parse((await run("key inspect key.pem --json")).stdout)).toEqual({ sha256, sha1 });
  expect((await run("key inspect -", {}, privateKey)).stdout).toBe(`SHA256:${sha256}\nSHA1:${sha1}\n`);
});

test.each([
  ["key inspect", [privateKey]],
  ["key inspect", [btoa(privateKey)]],
  ["key inspect", privateKey.split(/\s/)],
  ["jwt --private-key-file", [privateKey]],
  ["jwt", [`--private-key=${privateKey}`]],
])("%s does not echo a key that is given as an argument (%#)", async (line, args) => {
  const { code, stderr } = await cli([...line.split(" "), ...args], { env: world.env });
  expect(code).not.toBe(0);
  expect(stderr).toMatch(/file/);
  expect(stderr).not.toMatch(/[\w+/]{30}/);
});
