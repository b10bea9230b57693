// tests/fixtures/format-1 was written by the first release, in the middle of two rotations. Never edit it.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { parseHost } from "../../provider/github/hosts";
import { RecoveryFile } from "../../provider/resources/registration/recovery-file";
import { Project, Stack } from "../support/engine";
import { github } from "../support/github";

const FIXTURE = path.join(__dirname, "../fixtures/format-1");
const RECORDED_HOST = "http://127.0.0.1:40000";
const then = { env: { PULUMI_GITHUB_APP_NOW: "2026-12-21T12:00:00Z" } };

async function restore(edit = (state: string) => state) {
  const sandbox = await github();
  const read = (name: string) =>
    readFileSync(path.join(FIXTURE, name), "utf8").replaceAll(RECORDED_HOST, sandbox.url);
  const project = new Project({
    files: Object.fromEntries(readdirSync(FIXTURE).map((name) => [name, read(name)])),
  });
  await project.workspace.pulumi(["stack", "init", "prod"]);
  await project.workspace.pulumi(["stack", "import"], { input: edit(read("state.json")) });
  return { sandbox, project, stack: new Stack(project, "prod") };
}

test("a released program, lock and state preview with no change, refresh, and destroy cleanly", async () => {
  const { sandbox, project, stack } = await restore();
  const { PrivateKey, Installation, WebhookSecret } = await stack.state();
  expect([PrivateKey.retiring.length, WebhookSecret.phase]).toEqual([1, "staged"]);

  await stack.preview(then, "--expect-no-changes");
  const { GHE_HOST, ...credentials } = (await stack.outputs()).env;
  expect(JSON.parse((await project.cli(["env", "--stack", "prod", "--json"])).stdout)).toMatchObject(
    credentials,
  );

  const { id } = sandbox.createApp({
    name: "Released Bot",
    owner: "acme",
    url: "https://example.com/bot",
    description: "Reviews pull requests.",
    permissions: { contents: "read", pull_requests: "write" },
    events: ["pull_request"],
    hook: { url: "https://bot.example.com/hook" },
    pem: PrivateKey.privateKey,
  });
  sandbox.install(id, "acme", ["api"]).id = Number(Installation.installationId);
  sandbox.app(id).id = Number(PrivateKey.appId);
  expect((await stack.up({ ...then, unattended: true }, "--refresh")).steps).toEqual([]);
  await stack.expectSettled(then);

  expect((await stack.destroy()).asked).toEqual(["delete-app"]);
  expect(sandbox.apps()).toEqual([]);
  expect(await stack.state()).toEqual({});
});

test("state from a newer release is refused by every operation, and stays whole", async () => {
  const { project, stack } = await restore((state) => state.replaceAll('"format": 1', '"format": 2'));
  const before = await stack.state();
  const refusal =
    "This state has format 2, and this release of pulumi-github-app reads format 1. Upgrade the package.";

  for (const operation of [stack.up, stack.refresh, stack.destroy]) {
    expect((await operation({ ...then, fails: true })).output).toContain(refusal);
  }
  expect(await project.cli(["jwt", "--stack", "prod"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(refusal),
  });
  expect(await stack.state()).toEqual(before);
});

test("a released recovery file is found and read", () => {
  expect(new RecoveryFile(FIXTURE, parseHost(), "organization/released/prod/bot").read()).toMatchObject({
    code: "f00d",
    conversion: {
      id: "7",
      pem: "private key",
      client_secret: "client secret",
      webhook_secret: "webhook secret",
    },
  });
});
