import { createHash, createPublicKey } from "node:crypto";
import { Person } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOOK, refusal } from "./harness";

test("General changes what was edited and nothing else, and a new name moves the page", async () => {
  const { person, app } = await github();
  const description = `\n<b>"bold" &amp; 'plain'</textarea>\nsecond line`;
  const bot = app({
    description,
    hook: HOOK,
    callbackUrls: ["https://example.com/a?b=1&c=2"],
    setupOnUpdate: true,
  });
  const before = JSON.parse(JSON.stringify(bot.record));

  const moved = await person.editGeneral(bot.settingsUrl, { name: "A <New> Name", deviceFlow: true });
  expect(bot.record).toMatchObject({ ...before, name: "A <New> Name", slug: "a-new-name", deviceFlow: true });
  expect(moved).toMatch(/\/organizations\/acme\/settings\/apps\/a-new-name$/);
  await expect(person.editGeneral(bot.settingsUrl, {})).rejects.toThrow("Not Found");
  await expect(person.editGeneral(moved, { name: "locked", url: "nowhere" })).rejects.toThrow(
    /reserved.*valid URL/s,
  );
});

test("only General adds a webhook, and it is pinged", async () => {
  const { sandbox, person, app } = await github();
  const bot = app();
  expect((await bot.call("GET /app/hook/config")).status).toBe(404);
  await expect(person.editGeneral(bot.settingsUrl, { webhookActive: true })).rejects.toThrow(
    "cannot be blank",
  );
  await person.editGeneral(bot.settingsUrl, {
    webhookActive: true,
    webhookUrl: HOOK.url,
    webhookSecret: "s",
  });
  expect((await bot.call("GET /app/hook/config")).json).toMatchObject({ ...HOOK, secret: "********" });
  await sandbox.settled();
  expect(bot.record.deliveries).toMatchObject([{ event: "ping" }]);
  await person.editGeneral(bot.settingsUrl, { webhookSecret: "" });
  expect(bot.record.hook.secret).toBeUndefined();
});

test("Permissions replaces both sets, and the API hides three events", async () => {
  const { sandbox, person, app } = await github();
  const bot = app({ permissions: { issues: "write" }, events: ["issues"] });
  const edit = (permissions: Record<string, string>, events: string[]) =>
    person.editPermissions(bot.settingsUrl, { permissions, events });
  const read = async () => (await bot.call("GET /app")).json;

  await edit({ contents: "read" }, ["push", "security_advisory"]);
  expect([(await read()).permissions, (await read()).events]).toEqual([
    { contents: "read", metadata: "read" },
    ["push"],
  ]);
  await expect(edit({ members: "read" }, ["push"])).rejects.toThrow("not supported by permissions: push");
  await edit({ members: "read" }, []);
  expect((await read()).permissions).toEqual({ members: "read" });
  sandbox.quirks.metadataAlways = true;
  await edit({}, []);
  expect((await read()).permissions).toEqual({ metadata: "read" });
});

test.each([
  ["github.com", "by-host", 200],
  ["ghes", "by-host", 404],
  ["ghes", "key-pairs", 200],
] as const)("keys and client secrets on %s with the layout %s", async (kind, keyPageLayout, status) => {
  const { person, app, call, jwt } = await github({ kind, quirks: { keyPageLayout } });
  const bot = app();
  const first = bot.record.keys[0]!.sha256;
  expect((await call(`GET ${bot.settingsUrl}/key_pairs`)).status).toBe(status);
  expect((await call(`GET ${bot.settingsUrl}`)).text.includes(`SHA256:${first}`)).toBe(status === 404);
  await expect(person.deleteKey(bot.settingsUrl, first)).rejects.toThrow("only private key");

  const { filename, pem } = await person.generateKey(bot.settingsUrl);
  expect(filename).toMatch(/^review-bot\.\d{4}-\d\d-\d\d\.private-key\.pem$/);
  await person.deleteKey(bot.settingsUrl, `SHA256:${first}`);
  const der = createPublicKey(pem).export({ type: "spki", format: "der" });
  expect(bot.record.keys).toMatchObject([{ sha256: createHash("sha256").update(der).digest("base64") }]);
  expect((await bot.call("GET /app")).status).toBe(401);
  expect((await call("GET /app", { token: jwt({ ...bot, pem }) })).status).toBe(200);

  const secret = await person.newClientSecret(bot.settingsUrl);
  await person.deleteClientSecret(bot.settingsUrl, bot.clientSecret);
  expect(bot.record.clientSecrets).toEqual([secret]);
});

test("an app has at most 25 keys", async () => {
  const { person, app } = await github();
  const { record, settingsUrl } = app();
  record.keys = Array(25).fill(record.keys[0]);
  await expect(person.generateKey(settingsUrl)).rejects.toThrow("at most 25");
});

test("a public app that others have installed cannot be made private", async () => {
  const { sandbox, person, app } = await github();
  const bot = app();
  await person.setPublic(bot.settingsUrl, true);
  await person.setPublic(bot.settingsUrl, true);
  sandbox.install(bot.id, "octocat");
  await expect(person.setPublic(bot.settingsUrl, false)).rejects.toThrow("installed on other accounts");
});

test("after a transfer to an enterprise the owner has a slug and no login", async () => {
  const { sandbox, person, app } = await github();
  const bot = app();
  await person.transfer(bot.settingsUrl, "acme-corp");
  const { owner } = (await bot.call("GET /app")).json;
  expect([owner.slug, owner.login, owner.type]).toEqual(["acme-corp", undefined, undefined]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test("deleting takes the app's name, and ends its tokens", async () => {
  const { sandbox, person, app, call } = await github();
  const bot = app();
  const { token } = (await bot.mint(sandbox.install(bot.id, "acme").id)).json;
  expect((await call(`POST ${bot.settingsUrl}/delete`)).status).toBe(422);
  await person.deleteApp(bot.settingsUrl);
  expect(await bot.call("GET /app")).toMatchObject(refusal(404, "Integration not found"));
  expect((await call("GET /installation/repositories", { token })).status).toBe(401);
});

test.each(["", "/organizations/acme", "/enterprises/acme-corp"])(
  "URL parameters fill the form at '%s'",
  async (owner) => {
    const { sandbox, person } = await github();
    const query = `name=Linked&url=https://example.com&issues=write&events[]=issues&public=true&webhook_active=true&webhook_url=${HOOK.url}&callback_urls[]=https://example.com/a&callback_urls[]=https://example.com/b`;
    const settingsUrl = await person.register(`${sandbox.url}${owner}/settings/apps/new?${query}`, {
      deviceFlow: true,
    });
    expect(settingsUrl).toBe(`${sandbox.url}${owner}/settings/apps/linked`);
    expect(sandbox.apps()).toMatchObject([
      {
        permissions: { issues: "write" },
        events: ["issues"],
        public: true,
        deviceFlow: true,
        hook: { ...HOOK, active: true },
        callbackUrls: ["https://example.com/a", "https://example.com/b"],
        keys: [],
      },
    ]);
  },
);

test("someone who does not own the app finds no settings", async () => {
  const { sandbox, person, app } = await github();
  sandbox.addAccount({ login: "mona", type: "User" });
  await person.signIn(sandbox.url, "mona");
  await expect(person.generateKey(app().settingsUrl)).rejects.toThrow("Not Found");
});

test("a person refuses a URL that is not loopback", async () => {
  // Should the guard ever fail, this scheme still connects to nothing.
  await expect(new Person().deleteApp("nowhere://example.invalid/settings")).rejects.toThrow(
    "not a loopback URL",
  );
});
