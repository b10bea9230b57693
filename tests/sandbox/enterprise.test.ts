import type { SandboxOptions } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { github, HOSTS } from "./harness";

const APPS = "/enterprises/acme-corp/apps";
const INSTALLATIONS = `${APPS}/organizations/acme/installations`;

async function enterprise(options?: SandboxOptions, permission = "enterprise_organization_installations") {
  const world = await github(options);
  const admin = world.app({ name: "Admin", owner: "acme-corp", permissions: { [permission]: "write" } });
  await world.person.install(admin.installUrl, { account: "acme-corp" });
  const { id } = (await admin.call("GET /enterprises/acme-corp/installation")).json;
  const { token } = (await admin.mint(id)).json;
  const manage = (route: string, body?: object) => world.call(route, { token, body });
  return { ...world, manage, bot: world.app({ permissions: { issues: "read" } }) };
}

test.each(HOSTS)("on $kind an enterprise's app manages its organizations' installations", async (options) => {
  const { sandbox, person, bot, manage } = await enterprise(options);
  expect((await manage(`GET ${APPS}/installable_organizations`)).json).toMatchObject([{ login: "acme" }]);
  expect(
    (await manage(`GET ${APPS}/installable_organizations/acme/accessible_repositories`)).json,
  ).toHaveLength(3);

  const body = { client_id: bot.clientId, repository_selection: "selected", repositories: ["api"] };
  const { status, json } = await manage(`POST ${INSTALLATIONS}`, body);
  expect(status).toBe(201);
  await person.suspend(json.html_url);
  await person.editPermissions(bot.settingsUrl, { permissions: { issues: "write" }, events: [] });
  expect(await manage(`POST ${INSTALLATIONS}`, body)).toMatchObject({
    status: 200,
    json: { id: json.id, suspended_at: null, permissions: { issues: "write" } },
  });
  expect((await manage(`GET ${INSTALLATIONS}`)).json).toEqual([
    expect.not.objectContaining({ app_id: bot.id }),
  ]);

  const repositories = `${INSTALLATIONS}/${json.id}/repositories`;
  const change = (action: string, name: string) =>
    manage(`PATCH ${repositories}/${action}`, { repositories: [name] });
  await change("add", "web");
  await change("remove", "api");
  expect((await manage(`GET ${repositories}`)).json).toMatchObject([{ full_name: "acme/web" }]);
  expect((await change("remove", "web")).status).toBe(422);
  expect(
    (await manage(`PATCH ${repositories}`, { repository_selection: "all" })).json.repository_selection,
  ).toBe("all");
  expect((await change("remove", "api")).status).toBe(422);
  expect((await manage(`DELETE ${INSTALLATIONS}/${json.id}`)).status).toBe(204);
  expect(bot.record.installations).toEqual([]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test.each([
  { repository_selection: "none" },
  { repository_selection: "selected" },
  { repository_selection: "all", repositories: ["api"] },
])("installing with %j is refused", async (fields) => {
  const { bot, manage } = await enterprise();
  expect((await manage(`POST ${INSTALLATIONS}`, { client_id: bot.clientId, ...fields })).status).toBe(422);
});

test("the permission for repositories allows nothing else", async () => {
  const { sandbox, bot, manage } = await enterprise({}, "enterprise_organization_installation_repositories");
  const { id } = sandbox.install(bot.id, "acme");
  expect((await manage(`GET ${INSTALLATIONS}/${id}/repositories`)).status).toBe(200);
  expect((await manage(`DELETE ${INSTALLATIONS}/${id}`)).status).toBe(403);
});

test("the enterprise's organizations accept its own app's new permissions at once", async () => {
  const { sandbox, person, app } = await github();
  const bot = app({ owner: "acme-corp" });
  const installation = sandbox.install(bot.id, "acme");
  await person.editPermissions(bot.settingsUrl, { permissions: { members: "read" }, events: [] });
  expect(installation.permissions).toEqual({ members: "read" });
});

test("GHES 3.18 has neither enterprise installations nor their API", async () => {
  const { sandbox, app, call } = await github({ kind: "ghes", ghesVersion: "3.18" });
  expect(() => sandbox.install(app({ owner: "acme-corp" }).id, "acme-corp")).toThrow("cannot be installed");
  expect((await call(`GET ${INSTALLATIONS}`)).status).toBe(404);
});
