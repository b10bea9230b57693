import { contractViolations } from "../support/openapi";
import { github, HOOK, HOSTS, refusal } from "./harness";

test.each(HOSTS)("an installation's life on $kind", async (options) => {
  const { sandbox, person, app } = await github(options);
  const bot = app({ permissions: { issues: "write", emails: "read" }, events: ["issues"], hook: HOOK });
  const read = async () => (await bot.call("GET /orgs/acme/installation")).json;

  const page = await person.install(bot.installUrl, { account: "acme", repositories: ["api"] });
  const { id, ...installed } = await read();
  expect(installed).toMatchObject({ html_url: page, repository_selection: "selected", events: ["issues"] });
  expect(installed.permissions).toEqual({ issues: "write", metadata: "read" });
  expect((await bot.call("GET /repos/acme/api/installation")).json.id).toBe(id);
  expect((await bot.call("GET /repos/acme/web/installation")).status).toBe(404);

  await person.editPermissions(bot.settingsUrl, {
    permissions: { issues: "read", contents: "read" },
    events: ["push"],
  });
  expect([(await read()).permissions, (await read()).events]).toEqual([
    { issues: "read", metadata: "read" },
    [],
  ]);
  expect((await bot.call("GET /app/installations?outdated=true")).json).toHaveLength(1);
  await person.approve(page);
  expect(await read()).toMatchObject({ permissions: { contents: "read" }, events: ["push"] });
  expect((await bot.call("GET /app/installations?outdated=true")).json).toEqual([]);

  await person.selectRepositories(page, "all");
  await bot.call(`PUT /app/installations/${id}/suspended`);
  expect((await read()).suspended_by.login).toBe("review-bot[bot]");
  expect(await bot.mint(id)).toMatchObject(refusal(403, "This installation has been suspended"));
  await bot.call(`DELETE /app/installations/${id}/suspended`);
  await person.uninstall(page);
  expect((await bot.call(`GET /app/installations/${id}`)).status).toBe(404);

  await sandbox.settled();
  const actions = ["created", "new_permissions_accepted", "added", "suspend", "unsuspend", "deleted"];
  expect(bot.record.deliveries).toMatchObject(
    actions.map((action) => ({ payload: { action, installation: { id } } })),
  );
  expect(contractViolations(sandbox)).toEqual([]);
});

test("only the side that suspended can unsuspend", async () => {
  const { sandbox, person, app } = await github();
  const bot = app();
  const page = await person.install(bot.installUrl, { account: "acme" });
  const installation = bot.record.installations[0]!;
  const suspension = `/app/installations/${installation.id}/suspended`;

  await person.suspend(page);
  expect((await bot.call(`DELETE ${suspension}`)).status).toBe(403);
  sandbox.quirks.wrongSideUnsuspendStatus = 204;
  expect((await bot.call(`DELETE ${suspension}`)).status).toBe(204);
  expect(installation.suspended?.by).toBe("account");
  await person.unsuspend(page);
  await bot.call(`PUT ${suspension}`);
  await expect(person.unsuspend(page)).rejects.toThrow("only they can unsuspend");
});

test("a private app installs only on its owner, and a mere member can only ask", async () => {
  const { sandbox, person, app } = await github();
  const bot = app();
  await expect(person.install(bot.installUrl, { account: "octocat" })).rejects.toThrow("account-octocat");
  bot.record.public = true;
  await person.install(bot.installUrl, { account: "locked" });
  expect(bot.record.installations).toEqual([]);
  expect((await bot.call("GET /app/installation-requests")).json).toMatchObject([
    { account: { login: "locked" } },
  ]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test("a link can preselect the account and repositories, and the setup URL hears of it", async () => {
  const { sandbox, person, app } = await github();
  const bot = app({ permissions: { contents: "read" }, setupUrl: "https://example.com/setup" });
  const { id, repositories } = sandbox.account("acme");
  const link = `${bot.installUrl}/permissions?suggested_target_id=${id}&repository_ids[]=${repositories[1]!.id}&state=s`;
  const landing = await person.install(link, { account: "acme" });
  const installation = bot.record.installations[0]!;
  expect(installation.repositories).toEqual(["web"]);
  expect(landing).toBe(
    `https://example.com/setup?installation_id=${installation.id}&setup_action=install&state=s`,
  );
});

test("lists page through Link", async () => {
  const { sandbox, app } = await github();
  const bot = app({ public: true });
  for (let index = 0; index < 31; index++) {
    sandbox.install(bot.id, sandbox.addAccount({ login: `org-${index}`, type: "Organization" }).login);
  }
  const first = await bot.call("GET /app/installations");
  const second = await bot.call(`GET ${/<([^>]+)>; rel="next"/.exec(first.headers.get("link")!)![1]}`);
  expect([first.json.length, second.json.length]).toEqual([30, 1]);
  expect(second.headers.get("link")).not.toContain("next");
});

test.each(HOSTS)(
  "on $kind a classic token adds and removes repositories, and a JWT cannot",
  async (options) => {
    const { sandbox, app, call } = await github(options);
    const bot = app({ permissions: { contents: "read" } });
    const installation = sandbox.install(bot.id, "acme", ["api"]);
    const token = sandbox.personalToken("octocat");
    const list = `/user/installations/${installation.id}/repositories`;
    const [api, web] = sandbox.account("acme").repositories.map(({ id }) => `${list}/${id}`);

    expect((await bot.call(`PUT ${web}`)).status).toBe(401);
    expect((await call(`PUT ${web}`, { token: (await bot.mint(installation.id)).json.token })).status).toBe(
      403,
    );
    expect((await call(`PUT ${web}`, { token })).status).toBe(204);
    expect((await call(`DELETE ${api}`, { token })).status).toBe(204);
    expect((await call(`DELETE ${web}`, { token })).status).toBe(422);
    expect((await call(`GET ${list}`, { token })).json.repositories).toMatchObject([{ name: "web" }]);
    expect((await call("GET /orgs/acme/installations", { token })).json.total_count).toBe(1);
    expect(contractViolations(sandbox)).toEqual([]);
  },
);

test("an app with installation_repositories adds repositories to another's installation", async () => {
  const { sandbox, app, call } = await github();
  const manager = app({ name: "Manager", permissions: { installation_repositories: "write" } });
  const { token } = (await manager.mint(sandbox.install(manager.id, "acme").id)).json;
  const installation = sandbox.install(app().id, "acme", ["api"]);
  const { id } = sandbox.addRepository("acme", "new");
  await call(`PUT /user/installations/${installation.id}/repositories/${id}`, { token });
  expect(installation.repositories).toEqual(["api", "new"]);
});
