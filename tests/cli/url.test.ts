import { APP, PROJECT, stackYaml } from "../declaration/support/repository";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const url = (args: string[], files: Record<string, string> = {}) =>
  cli(["url", ...args], { cwd: scratch({ ...PROJECT, ...files }) });

test.each([
  [[], "https://github.com/settings/apps/new"],
  [["--owner", "acme", "--host", "ghes.test"], "https://ghes.test/organizations/acme/settings/apps/new"],
  [
    ["--owner", "acme", "--owner-type", "enterprise", "--host", "acme.ghe.com"],
    "https://acme.ghe.com/enterprises/acme/settings/apps/new",
  ],
])("with %j, links to %s and reads back unchanged", async (args, page) => {
  const link = (await url(["app.yml", ...args])).stdout.trim();
  expect(link.split("?")[0]).toBe(page);
  const { stdout } = await cli(["diff", "-", link, "--json"], { input: APP });
  expect(JSON.parse(stdout)).toEqual({ changes: [] });
});

test("takes a stack's owner and webhook", async () => {
  const stack = stackYaml({ owner: "acme", webhookUrl: "https://example.com/hook" });
  const link = new URL(
    (await url(["--stack", "prod", "--name", "A & B"], { "Pulumi.prod.yaml": stack })).stdout,
  );
  expect(link.pathname).toBe("/organizations/acme/settings/apps/new");
  expect(Object.fromEntries(link.searchParams)).toMatchObject({
    name: "A & B",
    webhook_active: "true",
    webhook_url: "https://example.com/hook",
  });
});

test("warns of what the person has to mend on the form", async () => {
  expect(await url([], { "app.yml": `${APP}  - issues\n` })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^https:\S+\n$/),
    stderr: expect.stringContaining("app.yml:7: default_events.issues"),
  });
});

test.each([
  [[], { "app.yml": "permissions: {issues: read}" }, 1, /default_permissions/],
  [["--owner-type", "enterprise"], {}, 2, /--owner/],
  [["--stack", "dev"], { "Pulumi.dev.yaml": stackYaml({ webhookUrl: { secure: "v1:a" } }) }, 1, /secret/],
  [["--stack", "dev"], { "Pulumi.dev.yaml": stackYaml({ apps: { a: {}, b: {} } }) }, 2, /--app: "a", "b"/],
])("prints no link for %j with %j", async (args, files, code, message) => {
  expect(await url(args, files)).toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
});
