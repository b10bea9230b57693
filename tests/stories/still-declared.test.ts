// A delete from the engine takes something away only if the program no longer declares it under any name.
import { rmSync } from "node:fs";
import { Person } from "../../sandbox";
import {
  authenticate,
  cancel,
  deployed,
  MANIFEST,
  programOf,
  Project,
  WITH_CONSUMER,
} from "../support/model";
import { github } from "../support/github";

const CI = { unattended: true };
const FAILS = { unattended: true, fails: true };
const on = (name: string, args = `account: "acme"`, options = "{}") =>
  `new sdk.Installation("${name}", { app: bot, repositories: "all", ${args} }, ${options});`;
const INSTALLED = programOf("", on("acme"));
const idsOf = (app) => app.installations.map(({ id }) => id);

describe.each([[[]], [["--refresh"]]])("with the flags %j", (flags) => {
  test("an installation that the program drops is uninstalled, as the preview said", async () => {
    const { project, stack, app } = await deployed({ program: INSTALLED });
    project.write("index.js", programOf());
    expect((await stack.preview(CI, ...flags)).output).toContain("uninstall the app from acme");
    await stack.up(CI, ...flags);
    expect(app.installations).toEqual([]);
  });

  test("it is uninstalled also by the update that replaces a deleted key, which its state still holds", async () => {
    const { project, stack, app, outputs } = await deployed({ program: INSTALLED });
    project.write("index.js", programOf());
    stack.configure({ keyRotation: { version: 2 } });
    await new Person().generateKey(outputs.settingsUrl);
    await new Person().deleteKey(outputs.settingsUrl, outputs.fingerprint);
    await stack.up({}, ...flags);
    expect(app.installations).toEqual([]);
  });

  test("a destroy has the app deleted, and takes nothing away if that is not done", async () => {
    const { sandbox, stack, app, outputs } = await deployed({ program: INSTALLED });
    const before = idsOf(app);
    await stack.destroy(FAILS, ...flags);
    await stack.destroy({ ...cancel, fails: true }, ...flags);
    expect(idsOf(app)).toEqual(before);
    expect((await stack.state()).PrivateKey.privateKey).toBe(outputs.env.PRIVATE_KEY);

    expect((await stack.destroy({}, ...flags)).asked).toEqual(["delete-app"]);
    expect([sandbox.apps(), await stack.state()]).toEqual([[], {}]);
  });

  test("an app that the program drops is deleted in one step", async () => {
    const { sandbox, project, stack } = await deployed({ program: INSTALLED });
    project.write("index.js", "");
    expect((await stack.up({}, ...flags)).asked).toEqual(["delete-app"]);
    expect(sandbox.apps()).toEqual([]);
  });

  test("an installation survives each other way of declaring it, and the way back", async () => {
    const { project, stack, app } = await deployed({ program: INSTALLED });
    const before = idsOf(app);
    for (const program of [
      programOf("", on("renamed")),
      programOf("", on("acme", `account: "ACME"`, "{ parent: bot }")),
      programOf(`installations: { acme: "all" }`),
      programOf("", on("late", `account: bot.owner.login`)),
      programOf("", on("one") + on("two")),
      INSTALLED,
    ]) {
      project.write("index.js", program);
      expect((await stack.preview(CI, ...flags)).output).not.toMatch(/access there$/m);
      await stack.up(CI, ...flags);
      expect(idsOf(app)).toEqual(before);
    }
    await stack.expectSettled();
  });
});

test.each([
  "Registration",
  "PrivateKey",
  "KeyRetirement",
  "WebhookSecret",
  "Settings",
  "WebhookConfig",
  "Installation",
])("--replace of %s changes nothing on GitHub, after both rotations too", async (kind) => {
  const { sandbox, stack, app } = await deployed({ program: INSTALLED });
  const now = { version: 2, overlap: "0 days" };
  stack.configure({ keyRotation: now, webhookSecretRotation: now });
  await stack.up();
  await stack.up();
  const [outputs, before] = [await stack.outputs(), idsOf(app)];

  expect((await stack.up(CI, "--replace", `**:${kind}::**`)).changes).toContain(`replace ${kind}`);

  expect([await stack.outputs(), idsOf(app)]).toEqual([outputs, before]);
  expect(app.hook.secret).toBe(outputs.env.WEBHOOK_SECRET);
  expect(await authenticate(sandbox, outputs.appId, outputs.env.PRIVATE_KEY)).toBeDefined();
  await stack.expectSettled();
});

test("two resources may swap their accounts", async () => {
  const both = (one: string, two: string) =>
    programOf("", on("one", `account: "${one}"`) + on("two", `account: "${two}"`));
  const sandbox = await github();
  sandbox.addAccount({ login: "globex", type: "Organization" });
  const project = new Project({ program: both("acme", "globex"), manifest: { ...MANIFEST, public: true } });
  const stack = await project.stack("dev", sandbox);
  await stack.up();
  const before = idsOf(sandbox.apps()[0]);

  project.write("index.js", both("globex", "acme"));
  await stack.up(CI);

  expect(idsOf(sandbox.apps()[0])).toEqual(before);
  await stack.expectSettled();
});

test("two selections for one account are refused before either is applied", async () => {
  const { project, stack, app } = await deployed({ program: INSTALLED });
  project.write("index.js", programOf("", on("acme") + on("api", `account: "acme", repositories: ["api"]`)));
  expect((await stack.up(FAILS)).output).toContain("twice, with different repositories");
  expect(app.installations[0].repositories).toBe("all");
});

test("a destroy of one installation uninstalls it, and asks for no deletion", async () => {
  const { stack, app } = await deployed({ program: INSTALLED });
  await stack.destroy(CI, "--target", "**:Installation::**");
  expect(app.installations).toEqual([]);
});

test.each([[[]], [["--refresh"]], [["--continue-on-error"]], [["--exclude", "**:Other::**"]]])(
  "with %j, an app under a new resource name is not registered again",
  async (flags) => {
    const { sandbox, project, stack, app } = await deployed({ program: INSTALLED });
    const renamed = programOf(`name: "Robot"`, on("acme")).replace('"bot"', '"robot"');
    const alias = '{ aliases: [{ name: "bot" }] }';
    project.write("index.js", renamed);
    const { output, asked } = await stack.up({ fails: true }, ...flags);
    expect([asked, output]).toEqual([[], expect.stringContaining(alias)]);

    project.write("index.js", renamed.replace(" });", ` }, ${alias});`));
    expect((await stack.up()).asked).toEqual(["edit-general"]);
    expect([sandbox.apps().length, app.name, app.installations.length]).toEqual([1, "Robot", 1]);
  },
);

test.each([
  ["fails to deploy", ["--continue-on-error"]],
  ["is left out", ["--exclude", "**::robot", "--exclude", "**::database"]],
])("an adopted app keeps its rotated key when its new name %s under %j", async (_what, flags) => {
  const sandbox = await github();
  const { id, pem } = sandbox.createApp({ name: MANIFEST.name, owner: "acme" });
  const project = new Project({ manifest: { name: MANIFEST.name } });
  const stack = await project.stack("dev", sandbox, { appId: id });
  await stack.setSecret("privateKey", pem);
  await stack.up();
  stack.configure({ keyRotation: { version: 2, overlap: "0 days" } });
  await stack.up();
  const { fingerprint } = await stack.outputs();

  const waits = `{ dependsOn: new Consumer("database", {}) }`;
  project.write("database.broken", "");
  const renamed = programOf().replace('"bot"', '"robot"');
  project.write("index.js", renamed.replace(" });", ` }, ${waits});`));
  expect((await stack.up(FAILS, ...flags)).output).toContain(`without ${flags[0]}`);
  project.write("index.js", renamed);
  expect((await stack.up()).asked).toEqual([]);
  expect((await stack.outputs()).fingerprint).toBe(fingerprint);
});

test.each([
  ["installation", (options) => programOf("", on("renamed", undefined, options))],
  ["app", (options) => INSTALLED.replace('"bot"', '"robot"').replace(" });", ` }, ${options});`)],
])(
  "a renamed %s that waits for something that fails under --continue-on-error is not taken away",
  async (_kind, renamed) => {
    const { project, stack, app } = await deployed({ program: INSTALLED });
    const before = idsOf(app);
    project.write("database.broken", "");
    project.write("index.js", renamed(`{ dependsOn: new Consumer("database", {}) }`));

    const { asked, output } = await stack.up({ fails: true }, "--continue-on-error");

    expect([asked, idsOf(app)]).toEqual([[], before]);
    expect(output).toContain("without --continue-on-error");
  },
);

test("a renamed adopted app that is skipped under --continue-on-error keeps what state knows of its webhook and settings", async () => {
  const sandbox = await github();
  const hook = { url: MANIFEST.hook_attributes.url };
  const { id, pem, webhookSecret } = sandbox.createApp({ name: MANIFEST.name, owner: "acme", hook });
  const project = new Project({ manifest: { name: MANIFEST.name }, program: WITH_CONSUMER });
  const stack = await project.stack("dev", sandbox, { appId: id });
  await stack.setSecret("privateKey", pem);
  await stack.setSecret("webhookSecret", webhookSecret);
  await stack.up();
  project.write("database.broken", "");
  project.write(
    "index.js",
    WITH_CONSUMER.replace('"bot"', '"robot"').replace(
      " });",
      ` }, { dependsOn: new Consumer("database", {}) });`,
    ),
  );

  await stack.up(FAILS, "--continue-on-error");

  expect(await stack.state()).toMatchObject({
    WebhookConfig: { secret: webhookSecret },
    Settings: { appId: String(id) },
  });
});

test("a dropped installation does not keep the old key alive", async () => {
  const { project, stack, app } = await deployed({ program: INSTALLED });
  project.write("index.js", programOf("", on("renamed")));
  stack.configure({ keyRotation: { version: 2, overlap: "0 days" } });
  expect((await stack.up()).asked).toEqual(["new-key", "delete-key"]);
  expect(app.installations).toHaveLength(1);
});

test("a second app beside the first is registered", async () => {
  const { sandbox, project, stack } = await deployed();
  const second = `new sdk.GitHubApp("other", { manifest: sdk.loadManifest("app.yml"), name: "Other" });`;
  project.write("index.js", programOf("", second));
  expect((await stack.preview()).output).toContain("its permissions: contents: read, pull_requests: write");
  expect((await stack.up()).asked).toEqual(["register"]);
  expect(sandbox.apps()).toHaveLength(2);
});

test("a lock that a renamed manifest left behind stops the update, until it is deleted", async () => {
  const { name, url, hook_attributes, ...shared } = MANIFEST;
  const { project, stack } = await deployed({ files: { "app.dev.lock.yml": JSON.stringify(shared) } });
  project.write("bot.yml", project.read("app.yml"));
  project.write("index.js", programOf().replace("app.yml", "bot.yml"));
  expect((await stack.up(FAILS)).output).toContain("Rename that file to bot.dev.lock.yml");
  rmSync(project.file("app.dev.lock.yml"));
  await stack.up(CI);
});

test("the preview of an adoption lists what it overwrites", async () => {
  const sandbox = await github();
  const hook = { url: "https://old.example.com/hook?token=t0ken" };
  const { id, pem } = sandbox.createApp({ name: MANIFEST.name, owner: "acme", hook, url: MANIFEST.url });
  const program = programOf(`url: pulumi.secret("https://example.com/t0ken")`);
  const stack = await new Project({ program }).stack("dev", sandbox, { appId: id });
  await stack.setSecret("privateKey", pem);
  const { output } = await stack.preview();
  expect(output).toContain("the webhook's URL, which now points at old.example.com");
  expect(output).toMatch(/Pull requests: No access -> Read and write/);
  expect(output).toContain("Homepage URL: [secret]");
  expect(output).not.toContain("t0ken");
});
