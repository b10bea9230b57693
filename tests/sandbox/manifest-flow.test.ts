import type { SandboxOptions } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOOK, HOSTS, HOUR, MINUTE, refusal } from "./harness";

async function flow(options?: SandboxOptions) {
  const world = await github(options);
  const { sandbox, person, call } = world;
  const manifest = (fields: object = {}) =>
    JSON.stringify({
      name: "My APp Näme",
      url: "https://example.com",
      redirect_url: `${sandbox.url}/done`,
      ...fields,
    });
  const submit = async (fields?: object, owner = "/organizations/acme", name?: string) =>
    new URL(
      await person.submitManifest(`${sandbox.url}${owner}/settings/apps/new?state=a%26b`, manifest(fields), {
        name,
      }),
    );
  const convert = (redirect: URL, token?: string) =>
    call(`POST /app-manifests/${redirect.searchParams.get("code")}/conversions`, { token });
  const post = () =>
    fetch(`${sandbox.url}/settings/apps/new`, {
      method: "POST",
      body: new URLSearchParams({ manifest: manifest() }),
      redirect: "manual",
    });
  return { ...world, submit, convert, post };
}

test.each(HOSTS)("on $kind, the app comes into being at the conversion, once", async (options) => {
  const { sandbox, submit, convert, call, jwt } = await flow(options);
  const redirect = await submit({
    hook_attributes: HOOK,
    default_permissions: { issues: "write" },
    version: "v1",
  });
  expect(Object.fromEntries(redirect.searchParams)).toEqual({
    code: expect.stringMatching(/^[0-9a-f]{40}$/),
    state: "a&b",
  });
  expect(sandbox.apps()).toEqual([]);

  const { status, json } = await convert(redirect);
  expect(status).toBe(201);
  expect(json).toMatchObject({
    slug: "my-app-name",
    owner: { login: "acme", type: "Organization" },
    permissions: { issues: "write", metadata: "read" },
    pem: expect.stringContaining("BEGIN RSA PRIVATE KEY"),
    webhook_secret: sandbox.app(json.id).hook.secret,
  });
  expect((await call("GET /app", { token: jwt(json) })).json.id).toBe(json.id);
  expect((await convert(redirect)).status).toBe(404);
  await sandbox.settled();
  expect(sandbox.app(json.id).deliveries).toMatchObject([{ event: "ping" }]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test("an app without a webhook has no secret, and a user can own it", async () => {
  const { submit, convert } = await flow();
  const { json } = await convert(await submit({}, ""));
  expect(json).toMatchObject({ webhook_secret: null, description: null, owner: { login: "octocat" } });
});

test.each([404, 422] as const)("a code over an hour old gets %i", async (expiredCodeStatus) => {
  const { submit, convert, advance } = await flow({ quirks: { expiredCodeStatus } });
  const redirect = await submit();
  advance(HOUR + 1);
  expect((await convert(redirect)).status).toBe(expiredCodeStatus);
});

test("a conversion with credentials fails and leaves the code good", async () => {
  const { sandbox, submit, convert } = await flow();
  const redirect = await submit();
  expect((await convert(redirect, sandbox.personalToken("octocat"))).status).toBe(401);
  expect((await convert(redirect)).status).toBe(201);
});

test("of two registrations at once under one name, the second conversion fails", async () => {
  const { submit, convert } = await flow();
  const [first, second] = await Promise.all([submit(), submit()]);
  expect((await convert(first)).status).toBe(201);
  expect(await convert(second)).toMatchObject(refusal(422));
});

test("a cookie holds the manifest for five minutes", async () => {
  const { sandbox, post, call, advance } = await flow();
  const { status, headers } = await post();
  expect([status, headers.get("location")]).toEqual([302, "/settings/apps/manifest"]);
  expect(headers.get("set-cookie")).toMatch(/^app_manifest_token=.*HttpOnly; SameSite=Lax/);
  const cookie = headers.get("set-cookie")!.split(";")[0]!;
  const page = async () =>
    (await call(`GET ${sandbox.url}/settings/apps/manifest`, { headers: { cookie } })).text;
  expect(await page()).toContain("Create GitHub App for octocat");
  advance(5 * MINUTE + 1);
  expect(await page()).toContain("find an App Manifest for your request");
});

test("signed out, the manifest is lost, and sending it again after signing in works", async () => {
  const { post, submit, convert } = await flow({ quirks: { signedOutAtFirst: true } });
  const { headers } = await post();
  expect(headers.get("location")).toMatch(/^\/login/);
  expect(headers.get("set-cookie")).toBeNull();
  expect((await convert(await submit())).status).toBe(201);
});

test("in an organization that forbids it, the app lands on the person's own account, or nowhere", async () => {
  const { sandbox, submit, convert } = await flow();
  expect((await convert(await submit({}, "/organizations/locked"))).json.owner.login).toBe("octocat");
  sandbox.quirks.forbiddenOrganization = "404";
  await expect(submit({}, "/organizations/locked")).rejects.toThrow("Not Found");
});

test("an enterprise takes no manifest", async () => {
  await expect((await flow()).submit({}, "/enterprises/acme-corp")).rejects.toThrow("Not Found");
});

test.each([
  [
    { hook_attributes: HOOK, default_events: ["check_run"] },
    "Default events are not supported by permissions: check_run",
  ],
  [
    { hook_attributes: HOOK, default_events: ["push", "issues", "status"] },
    "permissions: push, issues, and status",
  ],
  [{ hook_attributes: HOOK, default_events: ["installation"] }, "Default events unsupported: installation"],
  [
    { default_permissions: { email_addresses: "read" } },
    "Default permission records resource is not included in the list",
  ],
  [{ default_permissions: { enterprise_organization_installations: "read" } }, "resource is not included"],
  [{ default_permissions: { issues: "admin" } }, "action is not included"],
  [{ url: undefined }, `"url" wasn't supplied.`],
  [{ hook_attributes: { active: false } }, `"url" wasn't supplied.`],
  [
    { hook_attributes: { url: "http://localhost/", active: false } },
    "over the public Internet (localhost)\nHook is invalid",
  ],
  [{ default_permissions: { issues: "read" }, default_events: ["issues"] }, "Hook url cannot be blank"],
  [{ hook_attributes: { ...HOOK, secret: "s" } }, `"secret" is not a permitted key`],
  [{ url: 7 }, "For 'properties/url', 7 is not a string."],
  [{ redirect_url: "https://example.com/?a=b" }, "redirect_url must be a valid URL"],
  [{ redirect_url: "javascript:void(0)" }, "redirect_url must be a valid URL"],
  [{ name: "octocat" }, "Name is reserved for the account @octocat"],
  [{ name: "Review Bot" }, "Name is already taken"],
  [{ name: "x".repeat(35) }, "34 characters"],
])("%j is refused", async (fields, message) => {
  const { app, submit } = await flow();
  app();
  await expect(submit(fields)).rejects.toThrow(message);
});

test("all rejections come together", async () => {
  const { submit } = await flow();
  await expect(
    submit({ name: "locked", colour: "red", public: "yes", default_events: ["push"] }),
  ).rejects.toThrow(/not a boolean.*not a permitted key.*permissions: push.*cannot be blank.*reserved/s);
});

test("the person can shorten a name on the page", async () => {
  const { submit, convert } = await flow();
  expect((await convert(await submit({ name: "x".repeat(35) }, "", "Short"))).json.name).toBe("Short");
});

test("whether GHES takes a loopback hook is a quirk", async () => {
  const { sandbox, submit } = await flow({ kind: "ghes" });
  const fields = { hook_attributes: { url: `${sandbox.url}/hook` } };
  expect((await submit(fields)).searchParams.has("code")).toBe(true);
  sandbox.quirks.privateHookHosts = false;
  await expect(submit(fields)).rejects.toThrow("Hook is invalid");
});

test("a host can know names that the catalog lacks, and lack names that it has", async () => {
  const { submit } = await flow({ quirks: { newerNames: ["teleport"], missingNames: ["issues"] } });
  expect((await submit({ default_permissions: { teleport: "read" } })).searchParams.has("code")).toBe(true);
  await expect(submit({ default_permissions: { issues: "read" } })).rejects.toThrow("not included");
});

test("an owner has at most 100 apps", async () => {
  const { app, submit } = await flow();
  for (let index = 0; index < 100; index++) app({ name: `Bot ${index}` });
  await expect(submit()).rejects.toThrow("at most 100");
});
