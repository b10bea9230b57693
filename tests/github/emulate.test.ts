import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { getApp } from "../../provider/github/app";
import { createAppClient as createCoreClient } from "../../provider/github/app-client";
import { isKeyRefused } from "../../provider/github/errors";
import { createAppClient } from "../../sdk/client";
import { cli, root } from "../support/cli";
import { failureOf, fakeTime, freePort, privateKey } from "./mock-host";

// emulate is a GitHub emulator by other people, and so a second opinion beside the sandbox.

let url: string;
let emulator: ChildProcess;
const host = () => ({ kind: "github.com" as const, web: url, api: url });

beforeAll(async () => {
  const port = await freePort();
  const installations = [{ installation_id: 100, account: "acme" }];
  const permissions = { contents: "write", issues: "write" };
  const github = {
    orgs: [{ login: "acme" }],
    repos: ["site", "api"].map((name) => ({ owner: "acme", name })),
    apps: [
      { app_id: 7, slug: "bot", name: "Bot", private_key: privateKey, permissions, installations },
      { app_id: 8, slug: "other", name: "Other" },
    ],
  };
  // The package can only be imported as ESM, which Jest's `require` cannot do.
  const program = `
    import { createEmulator } from "emulate";
    process.once("message", (options) => createEmulator(options).then(() => process.send("ready")));
    process.once("disconnect", () => process.exit());`;
  emulator = spawn(process.execPath, ["--input-type=module", "--eval", program], {
    cwd: root,
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  emulator.send({ service: "github", port, hostname: "127.0.0.1", seed: { github } });
  await once(emulator, "message");
  url = `http://127.0.0.1:${port}`;
});
afterAll(() => emulator.disconnect());

test("takes our JWT, finds installations and mints narrowed tokens", async () => {
  const app = createAppClient({ host: host(), appId: 7, privateKey, env: {} });
  expect(await app.getApp()).toMatchObject({ id: "7", slug: "bot" });
  expect(await app.listInstallations()).toMatchObject([{ id: "100", account: { login: "acme" } }]);
  expect(await app.getToken({ owner: "acme" })).toMatchObject({ installation_id: "100" });
  expect(await app.getToken({ repository: "acme/site", permissions: { contents: "read" } })).toMatchObject({
    permissions: { contents: "read" },
    repositories: [{ name: "site" }],
  });
});

test("refuses the key for another app", async () => {
  const client = createCoreClient({ ...fakeTime(), host: host(), appId: 8, privateKey });
  expect(isKeyRefused(await failureOf(getApp(client)))).toBe(true);
});

test("the command line reaches it through --api-url", async () => {
  const args = ["token", "--api-url", url, "--app-id", "7", "--private-key-file", "-"];
  expect(await cli(args, { input: privateKey })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^ghs_\S+\n$/),
  });
});
