import { rmSync, statSync } from "node:fs";
import { parseEnv } from "node:util";
import { parse } from "yaml";
import { CONTRARY_QUIRKS, Person } from "../../sandbox";
import { startCli } from "../support/cli";
import { MANIFEST, programOf, Project, VISITOR_COMMAND, WITH_CONSUMER } from "../support/engine";
import { github } from "../support/github";
import { until } from "../support/until";

const EXISTING = {
  name: "Old Bot",
  description: "Has been here for years.",
  url: "https://example.com/old",
  permissions: { issues: "write", metadata: "read" },
  events: ["issues"],
  hook: { url: "https://old.example.com/hook", contentType: "form" },
};
const writes = (sandbox) => sandbox.requests.filter(({ method }) => method !== "GET");

test.each([
  ["an organization's", "acme", { kind: "github.com" }, "/organizations/acme/settings/apps/old-bot"],
  [
    "an enterprise's",
    "acme-corp",
    { kind: "ghes", quirks: CONTRARY_QUIRKS },
    "/enterprises/acme-corp/settings/apps/old-bot",
  ],
])(
  "%s app is imported and adopted with no browser and no change, and is retained",
  async (_name, owner, options, page) => {
    const sandbox = await github(options);
    const { id, pem, webhookSecret } = sandbox.createApp({ ...EXISTING, owner });
    const before = JSON.stringify(sandbox.app(id));
    const project = new Project({ program: WITH_CONSUMER, files: { "key.pem": pem } });
    const credentials = ["--host", sandbox.url, "--app-id", String(id), "--private-key-file", "key.pem"];

    expect(await project.cli(["import", ...credentials])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--force"),
    });
    rmSync(project.file("app.yml"));
    const { code, stderr } = await project.cli(["import", ...credentials]);
    expect(code).toBe(0);
    expect(stderr).toMatch(/GitHub's API hides these[^]*callback_urls/);
    expect(parse(project.read("app.yml"))).toEqual({
      name: EXISTING.name,
      description: EXISTING.description,
      url: EXISTING.url,
      hook_attributes: { url: EXISTING.hook.url },
      default_permissions: EXISTING.permissions,
      default_events: EXISTING.events,
    });

    const advised = [...stderr.matchAll(/pulumi config set github-app:(\w+) (\S+)/g)].map(
      ([, key, value]) => [key, value],
    );
    const stack = await project.stack("dev", sandbox, Object.fromEntries(advised));
    await stack.setSecret("privateKey", pem);
    await stack.setSecret("webhookSecret", webhookSecret);
    await stack.up({ unattended: true });

    expect(project.deployed()).toMatchObject({
      APP_ID: String(id),
      PRIVATE_KEY: pem,
      WEBHOOK_SECRET: webhookSecret,
    });
    expect((await stack.outputs()).settingsUrl).toBe(sandbox.url + page);
    await stack.expectSettled();
    await stack.expectHidden([pem, webhookSecret]);
    // A first `up` takes as long as the state is large, so only the component says where it was declared.
    const ours = JSON.parse(await stack.exported()).deployment.resources.filter(({ type }) =>
      type.includes("github-app:"),
    );
    expect(ours.filter(({ stackTrace }) => stackTrace).map(({ type }) => type)).toEqual([
      "github-app:index:GitHubApp",
    ]);
    expect(ours[0].sourcePosition).toMatch(/^project:\/\/\/index\.js#/);
    expect(JSON.stringify(ours[0].stackTrace)).not.toContain("@pulumi");
    expect(ours[1].inputs.manifest).toEqual({});
    expect(ours[1].inputs).not.toHaveProperty("ahead");

    expect((await stack.destroy({ unattended: true })).output).toContain("the app is retained");
    expect(await stack.state()).toEqual({});
    expect(writes(sandbox)).toEqual([]);
    expect(JSON.stringify(sandbox.app(id))).toBe(before);
  },
);

test("adoption refuses another app's key, and never guesses a webhook secret", async () => {
  const sandbox = await github({ quirks: { hookPatchDropsOmitted: true } });
  const { id, pem, webhookSecret } = sandbox.createApp({ ...EXISTING, owner: "acme" });
  const manifest = { default_permissions: EXISTING.permissions, default_events: EXISTING.events };
  const stack = await new Project({ manifest }).stack("dev", sandbox, { appId: id });

  expect((await stack.preview({ fails: true })).output).toContain(
    "Adopting an app takes one of its private keys",
  );
  stack.configure({ privateKey: pem });
  expect((await stack.up({ fails: true })).output).toContain(
    "github-app:privateKey is in the stack's config as plain text",
  );
  expect(await stack.exported()).not.toContain("PRIVATE KEY");
  await stack.setSecret("privateKey", sandbox.createApp({ name: "Other" }).pem);
  expect((await stack.up({ fails: true })).output).toMatch(/refuses the key SHA256:\S+ for app/);
  expect(await stack.state()).toEqual({});

  await stack.setSecret("privateKey", pem);
  await stack.up({ unattended: true });
  expect((await stack.outputs()).env).not.toHaveProperty("WEBHOOK_SECRET");

  stack.configure({ webhookUrl: "https://next.example.com/hook" });
  expect((await stack.up({ fails: true })).output).toContain("its secret is not known");
  await stack.setSecret("webhookSecret", webhookSecret);
  await stack.up({ unattended: true });
  expect(sandbox.app(id).hook).toMatchObject({
    url: "https://next.example.com/hook",
    secret: webhookSecret,
    contentType: "form",
  });
});

describe("register", () => {
  const env = { BROWSER: VISITOR_COMMAND };

  test("stores stack secrets, with which CI deploys unattended", async () => {
    const sandbox = await github({ quirks: { initialContentType: "form" } });
    const project = new Project({ program: WITH_CONSUMER });
    const stack = await project.stack("prod", sandbox, { name: "Prod Bot" });

    expect(await project.cli(["register", "--stack", "prod"], { env })).toMatchObject({
      code: 0,
      stdout: "",
    });
    const [app] = sandbox.apps();
    expect(project.read("Pulumi.prod.yaml")).not.toMatch(
      new RegExp(`PRIVATE KEY|${app.hook.secret}|${app.clientSecrets[0]}`),
    );
    await stack.up({ unattended: true });

    expect(app).toMatchObject({ name: "Prod Bot", owner: "acme", hook: { contentType: "json" } });
    expect(project.deployed()).toMatchObject({
      APP_ID: String(app.id),
      WEBHOOK_SECRET: app.hook.secret,
      GITHUB_CLIENT_SECRET: app.clientSecrets[0],
    });
    await stack.expectSettled();
    expect(await project.cli(["register", "--stack", "prod"], { env })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("has an app already"),
    });
    expect(sandbox.apps()).toHaveLength(1);
    expect(project.recoveryFiles()).toEqual([]);
  });

  test("keeps each of a stack's apps under its own name, and leaves a late webhook URL to the program", async () => {
    const sandbox = await github();
    const program = programOf(`webhook: { url: "https://late.example.com/hook" }`);
    const project = new Project({ program, manifest: { ...MANIFEST, hook_attributes: undefined } });
    const stack = await project.stack("prod", sandbox);

    expect(await project.cli(["register", "--stack", "prod", "--app", "bot"], { env })).toMatchObject({
      code: 0,
    });
    await stack.up({ unattended: true });

    expect(sandbox.apps()).toMatchObject([
      { hook: { url: "https://late.example.com/hook", secret: (await stack.outputs()).env.WEBHOOK_SECRET } },
    ]);
    await stack.expectSettled();
  });

  test("--paste carries the form and the code by hand, into a private .env", async () => {
    const sandbox = await github({ kind: "ghes" });
    const project = new Project({ files: { ".env": "LOG_LEVEL=debug\n" } });
    const args = ["register", "--paste", "--host", sandbox.url, "--owner", "acme"];
    const { child, stderr, done } = startCli(args, { cwd: project.folder, env: project.workspace.env });

    const [, encoded] = await until(() => /data:text\/html;\S*base64,(\S+)\n/.exec(stderr()));
    const [, action, manifest] = /action='(.*?)'.*value='(.*?)'/.exec(
      Buffer.from(encoded, "base64").toString(),
    );
    const callback = await new Person().submitManifest(action, manifest);
    child.stdin.write(`${callback.replace(/state=\w+/, "state=other")}\nf00d\n${callback}\n`);

    const result = await done;
    expect(result).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/another registration[^]*refused the registration code/),
    });
    const [app] = sandbox.apps();
    expect(parseEnv(project.read(".env"))).toMatchObject({
      LOG_LEVEL: "debug",
      APP_ID: String(app.id),
      WEBHOOK_SECRET: app.hook.secret,
    });
    expect(statSync(project.file(".env")).mode & 0o777).toBe(0o600);
    expect(await project.cli(["installations", "--dotenv", ".env", "--json"])).toMatchObject({
      code: 0,
      stdout: "[]\n",
    });
    expect(await project.cli(args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("perhaps its only copy"),
    });
  });
});
