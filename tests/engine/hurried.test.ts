// Ordinary moves whose harm depends on what the real engine calls, and when. tests/resources has the many cases.
import { renameSync, rmSync } from "node:fs";
import { stringify } from "yaml";
import {
  authenticate,
  deployed,
  MANIFEST,
  programOf,
  Project,
  Stack,
  WITH_CONSUMER,
} from "../support/engine";
import { github } from "../support/github";

const CI = { unattended: true };
const FAILS = { unattended: true, fails: true };
const installed = (name: string, options = "{}") =>
  `new sdk.Installation("${name}", { app: bot, account: "acme", repositories: "all" }, ${options});`;

test("renaming, replacing and a destroy that cannot finish leave the app installed, with its rotated key", async () => {
  const { sandbox, project, stack, app } = await deployed({
    program: programOf("", installed("acme")),
    config: { keyRotation: { version: 1, overlap: "0 days" } },
  });
  stack.configure({ keyRotation: { version: 2, overlap: "0 days" } });
  await stack.up();
  const outputs = await stack.outputs();
  const [{ id }] = app.installations;
  const expectUntouched = () => expect(app.installations.map((each) => each.id)).toEqual([id]);

  project.write("index.js", programOf("", installed("renamed")));
  expect((await stack.up(FAILS, "--exclude", "**::renamed")).output).toContain("without --exclude");
  expectUntouched();
  await stack.up(CI);
  expectUntouched();

  const { changes } = await stack.up(CI, "--replace", "**dynamic/github-app**");
  expect(changes).toEqual(expect.arrayContaining(["replace Registration", "replace Installation"]));
  expectUntouched();
  expect(await stack.outputs()).toEqual(outputs);

  expect((await stack.destroy(FAILS, "--refresh", "--run-program")).output).toContain("Delete the app");
  expectUntouched();
  project.write("index.js", programOf("", installed("renamed")).replace(" });", " }, { protect: true });"));
  await stack.up(CI);
  const refused = await stack.destroy({ fails: true });
  expect([refused.asked, refused.output]).toEqual([[], expect.stringContaining("is protected")]);
  expectUntouched();

  project.write("index.js", programOf("", installed("renamed")));
  await stack.up(CI);
  project.write("index.js", programOf());
  expect((await stack.preview()).output).toContain("uninstall the app from acme");
  await stack.up(CI, "--refresh", "--run-program");
  expect(app.installations).toEqual([]);

  project.write("index.js", programOf().replace('"bot"', '"robot"'));
  expect((await stack.preview(FAILS)).output).toContain('{ aliases: [{ name: "bot" }] }');
  // This leaves the new name in state, beside the old one.
  await stack.up(FAILS);
  expect(await authenticate(sandbox, outputs.appId, outputs.env.PRIVATE_KEY)).toBeDefined();
  project.write("index.js", project.read("index.js").replace(" });", ' }, { aliases: [{ name: "bot" }] });'));
  const { changes: renaming } = await stack.up(CI);
  expect(renaming.filter((change) => change.startsWith("create"))).toEqual([]);
  expect(await stack.outputs()).toEqual(outputs);
});

test("a renamed account stays installed when its new resource is skipped, because the key failed under --continue-on-error", async () => {
  const on = (account: string) => ({ installations: { [account]: { repositories: "all" } } });
  const { sandbox, stack, app } = await deployed({ config: on("acme") });
  const [{ id }] = app.installations;
  sandbox.renameAccount("acme", "acme-inc");
  stack.configure({ ...on("acme-inc"), owner: "acme-inc", keyRotation: { version: 2 } });

  expect((await stack.up(FAILS, "--continue-on-error")).output).toContain("without --continue-on-error");
  expect(app.installations.map((each) => each.id)).toEqual([id]);

  expect((await stack.up()).asked).toEqual(["new-key"]);
  expect(app.installations.map((each) => each.id)).toEqual([id]);
});

test("a consumer that was left out keeps the key and the webhook secret that it holds", async () => {
  const { sandbox, project, stack, app } = await deployed({ program: WITH_CONSUMER });
  const held = project.deployed();
  const now = { version: 2, overlap: "0 days" };
  stack.configure({ keyRotation: now, webhookSecretRotation: now });
  async function expectHeld({ asked, output }) {
    expect(asked).not.toContain("delete-key");
    expect(output).toMatch(/the old key \S+ stays/);
    expect(app.hook.secret).toBe(held.WEBHOOK_SECRET);
    expect(await authenticate(sandbox, held.APP_ID, held.PRIVATE_KEY)).toBeDefined();
  }

  await expectHeld(await stack.up({}, "--exclude", "**::service"));
  project.write("service.broken", "");
  await expectHeld(await stack.up({ fails: true }, "--continue-on-error"));

  rmSync(project.file("service.broken"));
  expect((await stack.up()).asked).toEqual(["delete-key"]);
  expect(app.hook.secret).not.toBe(held.WEBHOOK_SECRET);
  expect(project.deployed().WEBHOOK_SECRET).toBe(app.hook.secret);
});

test("an adopted app survives a new name, a copied stack and a renamed stack, and a failed refresh says why once", async () => {
  const sandbox = await github();
  const hook = MANIFEST.hook_attributes;
  const { id, pem } = sandbox.createApp({ name: MANIFEST.name, owner: "acme", hook, url: MANIFEST.url });
  const manifest = { name: MANIFEST.name, hook_attributes: hook };
  const project = new Project({ manifest, files: { "app.prod.lock.yml": stringify({ public: false }) } });
  const prod = await project.stack("prod", sandbox, { appId: id, retainOnDestroy: false });
  await prod.setSecret("privateKey", pem);
  await prod.up(CI);

  project.write("index.js", programOf().replace('"bot"', '"robot"'));
  await prod.up(CI);

  await project.workspace.pulumi(["stack", "init", "pr-7", "--copy-config-from", "prod"]);
  const copy = new Stack(project, "pr-7");
  copy.configure({ webhookUrl: "https://pr-7.example.com/hook" });
  expect((await copy.up(FAILS)).output).toContain(`The stack prod holds app ${id}`);
  expect(sandbox.app(id).hook.url).toBe(hook.url);

  await project.workspace.pulumi(["stack", "rename", "live", "--stack", "prod"]);
  const live = new Stack(project, "live");
  expect((await live.up(FAILS)).output).toContain("its lock app.prod.lock.yml was left behind");
  renameSync(project.file("app.prod.lock.yml"), project.file("app.live.lock.yml"));
  await live.up(CI, "--expect-no-changes");

  sandbox.intercept(() => "html");
  const { output } = await live.refresh(FAILS);
  expect(output.slice(output.indexOf("Diagnostics:")).match(/not with GitHub's JSON/g)).toHaveLength(1);
  expect(output).not.toContain("see the error");
});
