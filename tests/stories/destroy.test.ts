import { Person } from "../../sandbox";
import { authenticate, cancel, deployed, programOf, WITH_CONSUMER } from "../support/model";

test("an unattended or abandoned destroy keeps the working key, also after a rotation, and up brings the stack back", async () => {
  const { sandbox, project, stack, app } = await deployed({ program: WITH_CONSUMER });
  stack.configure({
    keyRotation: { version: 2, overlap: "0 days" },
    webhookSecretRotation: { version: 2, overlap: "0 days" },
  });
  await stack.up();
  await stack.up();
  const outputs = await stack.outputs();

  for (const options of [{ unattended: true }, cancel]) {
    const { output } = await stack.destroy({ ...options, fails: true });
    expect(output).toContain(`${outputs.settingsUrl}/advanced`);
    expect(output).toContain("PULUMI_GITHUB_APP_RETAIN=true");
    expect(output).not.toMatch(/^\s+at /m);
    const { appId, privateKey } = (await stack.state()).PrivateKey;
    expect(await authenticate(sandbox, appId, privateKey)).toMatchObject({
      id: outputs.appId,
    });
  }

  await stack.up({ unattended: true });
  expect(await stack.outputs()).toEqual(outputs);
  expect(project.deployed().WEBHOOK_SECRET).toBe(app.hook.secret);
  await stack.expectSettled();

  expect((await stack.destroy()).asked).toEqual(["delete-app"]);
  expect(sandbox.apps()).toEqual([]);
});

test("with no key that works, a destroy sends the person to the app's last name, and says how to be sure of it", async () => {
  const { sandbox, stack, app } = await deployed();
  stack.configure({ name: "Second Name", installations: { acme: { repositories: "all" } } });
  await stack.up();
  const { appId, settingsUrl, fingerprint } = await stack.outputs();
  await new Person().generateKey(settingsUrl);
  await new Person().deleteKey(settingsUrl, fingerprint);

  const { output } = await stack.destroy({ unattended: true, fails: true });

  expect(output).toContain(`/apps/${app.slug}/advanced`);
  expect(app.slug).toBe("second-name");
  expect(output).toContain(`Check that this is App ID ${appId}`);
  expect(output).toContain(`Look for App ID ${appId} in the list of apps`);
  await stack.destroy();
  expect(sandbox.apps()).toEqual([]);
});

test.each(["config", "environment"])("an app is retained when the %s says so", async (source) => {
  const { sandbox, stack } = await deployed();
  stack.configure({ retainOnDestroy: source === "config" });
  await stack.up({ unattended: true });

  await stack.destroy({
    unattended: true,
    env: { PULUMI_GITHUB_APP_RETAIN: String(source === "environment") },
  });

  expect(await stack.state()).toEqual({});
  expect(sandbox.apps()).toHaveLength(1);
});

test("taking the app out of the program asks for its deletion, once", async () => {
  const program = programOf(
    "",
    `new sdk.Installation("acme", { app: bot, account: "acme", repositories: "all" });`,
  );
  const { sandbox, project, stack } = await deployed({ program });
  project.write("index.js", "");

  expect((await stack.up()).asked).toEqual(["delete-app"]);

  expect(await stack.state()).toEqual({});
  expect(sandbox.apps()).toEqual([]);
});

test("a proxy's page is not taken for a deleted app", async () => {
  const { sandbox, stack } = await deployed();
  const before = await stack.state();
  sandbox.intercept(() => "html");

  expect((await stack.refresh({ fails: true })).output).toContain("not with GitHub's JSON");
  await stack.destroy({ fails: true });

  expect((await stack.state()).PrivateKey).toEqual(before.PrivateKey);
});
