import { spawn } from "node:child_process";
import { cpSync } from "node:fs";
import path from "node:path";
import { parseEnv } from "node:util";
import { freePort } from "../github/mock-host";
import { root } from "../support/cli";
import { deployed, programOf, Project } from "../support/engine";
import { github } from "../support/github";
import { until } from "../support/until";

const get = (sandbox, route: string, token: string) =>
  fetch(sandbox.apiUrl + route, { headers: { authorization: `Bearer ${token}` } });

test.each(["github.com", "ghes"])(
  "examples/probot answers a signed webhook on %s, given only the stack's env",
  async (kind) => {
    const sandbox = await github({ kind });
    const project = new Project();
    cpSync(path.join(root, "examples/probot"), project.folder, { recursive: true });
    const webhookUrl = "https://greeter.example.com/api/github/webhooks";
    const stack = await project.stack("dev", sandbox, { webhookUrl });
    await stack.up({ env: { PULUMI_NODEJS_TRANSPILE_ONLY: "true" } });
    const { env, installationId } = await stack.outputs();
    expect((await project.cli(["env", "--stack", "dev", "--output", ".env"])).code).toBe(0);
    expect(parseEnv(project.read(".env"))).toEqual(env);

    const port = await freePort();
    const address = { HOST: "127.0.0.1", PORT: String(port) };
    const probot = spawn(process.execPath, ["bot.mts"], {
      cwd: project.folder,
      env: address,
      stdio: "ignore",
    });
    try {
      await until(() =>
        fetch(`http://127.0.0.1:${port}/ping`).then(
          ({ ok }) => ok,
          () => false,
        ),
      );
      sandbox.tunnel("https://greeter.example.com", `http://127.0.0.1:${port}`);
      const event = {
        action: "opened",
        issue: { number: 7 },
        repository: { name: "api", owner: { login: "acme" } },
        sender: { login: "octocat" },
        installation: { id: Number(installationId) },
      };
      expect((await sandbox.deliver(env.APP_ID, "issues", event)).statusCode).toBe(200);
      sandbox.app(env.APP_ID).hook.secret = "forged";
      expect((await sandbox.deliver(env.APP_ID, "issues", event)).statusCode).toBe(400);
    } finally {
      probot.kill();
    }
    expect(sandbox.comments).toMatchObject([
      {
        repository: "acme/api",
        issue: 7,
        author: "greeter-dev[bot]",
        body: "Thanks for the report, @octocat.",
      },
    ]);
  },
);

test("commands take their credentials from --stack, and getInstallationToken is a secret that works", async () => {
  const program = programOf(
    "",
    `const { installationId } = new sdk.Installation("acme", { app: bot, account: "acme", repositories: "all" });
     exports.token = sdk.getInstallationToken({ app: bot, installationId, repositories: ["api"], permissions: { contents: "read" } });
     new sdk.GitHubApp("second", { url: "https://example.com" });`,
  );
  const { sandbox, project, stack, outputs } = await deployed({ program, sandbox: { kind: "ghes" } });
  const run = async (...args: string[]) =>
    (await project.cli([...args, "--stack", "dev", "--app", "bot"])).stdout.trim();

  const { repositories } = await (await get(sandbox, "/installation/repositories", outputs.token)).json();
  expect(repositories).toMatchObject([{ name: "api" }]);
  await stack.expectHidden([outputs.token]);

  expect(await (await get(sandbox, "/app", await run("jwt"))).json()).toMatchObject({ slug: "review-bot" });
  expect(
    (await get(sandbox, "/installation/repositories", await run("token", "--owner", "acme"))).status,
  ).toBe(200);
  expect(JSON.parse(await run("installations", "--json"))).toMatchObject([{ account: { login: "acme" } }]);
  expect(JSON.parse(await run("deliveries", "list", "--all", "--json")).map(({ event }) => event)).toContain(
    "ping",
  );
  expect(JSON.parse(await run("env", "--format", "json"))).toEqual(outputs.env);

  expect(await project.cli(["jwt", "--stack", "dev"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/--app: (bot, second|second, bot)/),
  });
  expect(await project.cli(["jwt", "--stack", "nope"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("no stack named"),
  });
});
