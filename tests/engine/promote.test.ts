import { existsSync } from "node:fs";
import { parse } from "yaml";
import { Person } from "../../sandbox";
import { daysFromNow, deployed, MANIFEST, Project } from "../support/engine";
import { gitIn } from "../support/git";
import { github } from "../support/github";

const { name, url, hook_attributes, ...SHARED } = MANIFEST;
const CLOUD_ONLY = "codespaces_metadata";
const own = (stack: string) => ({
  name: `bot-${stack}`,
  url: `https://${stack}.example.com`,
  webhookUrl: `https://${stack}.example.com/hook`,
});

test("a revision is reviewed, deployed to dev, promoted to prod and GHES, and rolled back", async () => {
  const [cloud, server] = [await github(), await github({ kind: "ghes", ghesVersion: "3.21" })];
  const project = new Project({ manifest: SHARED, files: { ".gitignore": "node_modules\n" } });
  const git = gitIn(project.folder);
  const commit = () => [git("add", "-A"), git("commit", "-m", "Change")];
  const promote = (to: string, ...flags: string[]) =>
    project.cli(["promote", "--from", "dev", "--to", to, ...flags]);
  const dev = await project.stack("dev", cloud, own("dev"));
  const prod = await project.stack("prod", cloud, own("prod"));
  const ghes = await project.stack("ghes", server, own("ghes"));

  expect(await promote("prod")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("has no GitHub App deployed"),
  });
  await dev.up();
  for (const stack of [prod, ghes]) {
    expect((await promote(stack.name)).code).toBe(0);
    await stack.up();
  }
  const first = (await dev.outputs()).revision;
  const [devApp, prodApp] = cloud.apps();
  git("init");
  commit();

  project.editManifest({
    default_permissions: { ...SHARED.default_permissions, contents: "write", [CLOUD_ONLY]: "read" },
  });
  const review = await project.cli(["diff", "--base", "HEAD", "--fail-on", "high"]);
  expect(review).toMatchObject({ code: 1, stdout: expect.stringMatching(/dev[^]*contents/) });
  commit();

  // What is declared but not deployed does not travel.
  expect((await promote("prod", "--dry-run")).stdout).toContain(`revision ${first}`);
  await dev.up();
  const second = (await dev.outputs()).revision;
  expect(second).not.toBe(first);
  await prod.up({ unattended: true }, "--expect-no-changes");
  expect([devApp.permissions.contents, prodApp.permissions.contents]).toEqual(["write", "read"]);

  expect(await promote("prod")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("default_permissions.contents"),
  });
  expect(parse(project.read("app.prod.lock.yml")).default_permissions).toMatchObject({ contents: "write" });
  expect(project.read("app.prod.lock.yml")).not.toMatch(/bot-dev|dev\.example\.com/);
  commit();
  await prod.up();
  expect(prodApp).toMatchObject({
    name: "bot-prod",
    hook: { url: own("prod").webhookUrl },
    permissions: devApp.permissions,
  });

  const lock = project.read("app.ghes.lock.yml");
  expect(await promote("ghes")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(new RegExp(`${CLOUD_ONLY}.*omitPermissions`)),
  });
  expect(project.read("app.ghes.lock.yml")).toBe(lock);
  ghes.configure({ omitPermissions: [CLOUD_ONLY] });
  expect((await promote("ghes")).code).toBe(0);
  await ghes.up();
  expect(server.apps()[0].permissions).toEqual({
    contents: "write",
    pull_requests: "write",
    metadata: "read",
  });

  git("revert", "--no-edit", "HEAD");
  await prod.up();
  expect(prodApp.permissions).toEqual({ ...SHARED.default_permissions, metadata: "read" });

  const status = await project.cli(["status", "--check", "--json"]);
  expect(status.code).toBe(0);
  expect(
    Object.fromEntries(JSON.parse(status.stdout).map(({ stack, revision }) => [stack, revision])),
  ).toEqual({ dev: second, prod: first, ghes: second });
});

test("drift and a half-applied revision stop a promotion", async () => {
  const { project, stack, outputs } = await deployed({ files: { "Pulumi.prod.yaml": "config: {}\n" } });
  const promote = () => project.cli(["promote", "--from", "dev", "--to", "prod"]);
  project.editManifest({ description: "Next.", default_events: ["push"] });
  await stack.up({
    fails: true,
    onStep: (step, visitor) =>
      step.task.kind === "edit-general" ? visitor.press(step, "cancel") : visitor.perform(step),
  });

  expect(await promote()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/has drifted in dev[^]*pull_request/),
  });

  await stack.up();
  await new Person().editGeneral(outputs.settingsUrl, { description: "By hand." });
  expect(await promote()).toMatchObject({ code: 1, stderr: expect.stringContaining("By hand.") });
  expect(existsSync(project.file("app.prod.lock.yml"))).toBe(false);
});

test("status shows drift, key age, approvals and failed deliveries, and --check fails on each", async () => {
  const { sandbox, project, app, outputs } = await deployed({
    config: { keyRotation: { every: "90 days" } },
  });
  const check = (env = {}) => project.cli(["status", "--check"], { env });
  const finding = (pattern: RegExp) => ({ code: 1, stdout: expect.stringMatching(pattern) });
  expect(await check()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(new RegExp(`dev +bot +${outputs.revision} +0 +0 d +0 +0`)),
  });

  expect(await check(daysFromNow(91))).toMatchObject(finding(/91 d due/));
  sandbox.install(app.id, "acme").permissions = { metadata: "read", contents: "read" };
  expect(await check()).toMatchObject(finding(/acme has yet to approve pull_requests: write/));
  app.installations.length = 0;
  sandbox.seedDeliveries(app.id, 2, { statusCode: 500, event: "push" });
  expect(await check()).toMatchObject(finding(/2 deliveries never succeeded/));
  app.deliveries.length = 0;
  app.hook.url = "https://rogue.example.com/";
  expect(await check()).toMatchObject(finding(/drift: webhook/));
  expect((await project.cli(["status"])).code).toBe(0);

  sandbox.intercept(() => "html");
  expect(await project.cli(["status"])).toMatchObject(finding(/GitHub could not be asked/));
});
