import { readFileSync } from "node:fs";
import path from "node:path";
import { NO_PROXY_FOR_SANDBOX } from "../../scripts/engine/workspace.mts";
import { cli, root } from "../support/cli";
import { sandboxApp } from "../github/sandbox-app";
import { execFile } from "node:child_process";
import { promisify } from "node:util";

async function evaluate(source: string, env = {}) {
  const options = {
    cwd: root,
    env: { ...process.env, ...NO_PROXY_FOR_SANDBOX, ...env },
  };
  return JSON.parse(
    (await promisify(execFile)(process.execPath, ["--input-type=module", "-e", source], options)).stdout,
  );
}

test("the version is package.json's", async () => {
  const { version } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
  expect((await cli(["--version"])).stdout).toBe(`${version}\n`);
});

test("an error from one entry point is an instance of another's classes", async () => {
  const { env } = await sandboxApp();
  const source = `
    import { convertManifest, UserError } from "pulumi-github-app";
    import { CodeRefusedError, parsePrivateKey } from "pulumi-github-app/client";
    const refused = await convertManifest({ host: "http://" + process.env.GHE_HOST, code: "f00d" }).catch((error) => error);
    const invalid = await Promise.resolve("nonsense").then(parsePrivateKey).catch((error) => error);
    console.log(JSON.stringify([refused instanceof CodeRefusedError, invalid instanceof UserError]));`;
  expect(await evaluate(source, env)).toEqual([true, true]);
});

// Its plugin is a download from GitHub, so Pulumi's own mocks stand in for the engine here.
test("getInstallationToken configures @pulumi/github with a secret token", async () => {
  const { env } = await sandboxApp();
  const source = `
    import * as github from "@pulumi/github";
    import * as pulumi from "@pulumi/pulumi";
    import { getInstallationToken } from "pulumi-github-app";
    await pulumi.runtime.setMocks({ newResource: ({ inputs }) => ({ id: "id", state: inputs }), call: () => ({}) });
    const { GHE_HOST, APP_ID, PRIVATE_KEY } = process.env;
    const token = getInstallationToken({ app: { host: "http://" + GHE_HOST, appId: APP_ID, privateKey: PRIVATE_KEY } });
    const secret = await pulumi.isSecret(token);
    new github.Provider("acme", { token }).token.apply((value) => console.log(JSON.stringify({ value, secret })));`;
  expect(await evaluate(source, env)).toEqual({ value: expect.stringMatching(/^ghs_/), secret: true });
});
