import { getAccount, getApp, ownerOf } from "../../provider/github/app";
import { createAppClient } from "../../provider/github/app-client";
import { verifyClientSecret } from "../../provider/github/client-secret";
import { convertManifest } from "../../provider/github/conversion";
import {
  installOnOrganization,
  setOrganizationRepositories,
} from "../../provider/github/enterprise-installations";
import { getHookConfig, updateHookConfig } from "../../provider/github/hook-config";
import {
  addRepository,
  getRepository,
  removeRepository,
} from "../../provider/github/installation-repositories";
import {
  deleteInstallation,
  findInstallation,
  getInstallation,
  listInstallationRepositories,
  suspendInstallation,
  unsuspendInstallation,
} from "../../provider/github/installations";
import { newAppPage } from "../../provider/github/pages";
import { createInstallationToken } from "../../provider/github/tokens";
import { Person } from "../../sandbox";
import { contractViolations } from "../support/openapi";
import { privateKey } from "./mock-host";
import { HOSTS, sandboxApp } from "./sandbox-app";

describe.each(HOSTS)("on %s", (_name, host) => {
  test("a manifest's code becomes an app, once", async () => {
    const { sandbox, endpoint } = await sandboxApp(host);
    const acme = { type: "organization", login: "acme" } as const;
    const manifest = JSON.stringify({ name: "New", url: "https://example.com", redirect_url: sandbox.url });
    const redirect = await new Person().submitManifest(newAppPage(endpoint.host, acme), manifest);
    const code = new URL(redirect).searchParams.get("code")!;

    const made = await convertManifest({ ...endpoint, code });
    expect([made.slug, ownerOf(made)]).toEqual(["new", acme]);
    const client = { ...endpoint, clientId: made.client_id };
    expect(await verifyClientSecret({ ...client, clientSecret: made.client_secret })).toBe(true);
    expect(await verifyClientSecret({ ...client, clientSecret: "wrong" })).toBe(false);
    await expect(convertManifest({ ...endpoint, code })).rejects.toThrow(/refused the registration code/);
    expect(contractViolations(sandbox)).toEqual([]);
  });

  test("the webhook is updated", async () => {
    const { sandbox, app, client } = await sandboxApp(host);
    const config = { url: "https://new.example.com/", contentType: "form", insecureSsl: true } as const;
    await updateHookConfig(client, { ...config, secret: "new" });
    expect(await getHookConfig(client)).toEqual({ ...config, hasSecret: true });
    expect(sandbox.app(app.id).hook.secret).toBe("new");
    expect(await getApp(client)).toMatchObject({ id: String(app.id), installations_count: 1 });
    expect(contractViolations(sandbox)).toEqual([]);
  });

  test("an installation is found, changed, suspended and deleted", async () => {
    const { sandbox, app, client, endpoint } = await sandboxApp(host);
    sandbox.addAccount({ login: "shop", type: "Organization", repositories: ["one", "two"] });
    await new Person().install(app.installUrl, { account: "shop", repositories: ["one"] });
    const { id } = (await findInstallation(client, { type: "organization", login: "shop" }))!;

    const auth = { ...endpoint, token: sandbox.personalToken("octocat") };
    const two = (await getRepository(auth, "shop", "two"))!;
    await addRepository(auth, id, two.id);
    await removeRepository(auth, id, (await getRepository(auth, "shop", "one"))!.id);
    expect(await listInstallationRepositories(client, id)).toEqual([two]);
    expect(await getRepository(auth, "shop", "three")).toBeUndefined();

    await suspendInstallation(client, id);
    await expect(createInstallationToken(client, id)).rejects.toThrow(/suspended.*unsuspend it/);
    await unsuspendInstallation(client, id);
    expect(await getInstallation(client, id)).toMatchObject({ suspended_at: null });
    await deleteInstallation(client, id);
    await deleteInstallation(client, id);
    expect(await getInstallation(client, id)).toBeUndefined();
    expect(contractViolations(sandbox)).toEqual([]);
  });

  test("the enterprise API takes over 50 repositories, and none that stays is dropped meanwhile", async () => {
    const { sandbox, app, client, endpoint } = await sandboxApp(host);
    const names = Array.from({ length: 180 }, (_, index) => `r${index}`);
    sandbox.addAccount({ login: "big", type: "Organization", enterprise: "acme-corp", repositories: names });
    const permissions = { enterprise_organization_installations: "write" } as const;
    const installer = sandbox.createApp({
      name: "Installer",
      owner: "acme-corp",
      pem: privateKey,
      permissions,
    });
    sandbox.install(installer.id, "acme-corp");
    const asInstaller = createAppClient({ ...endpoint, appId: installer.id, privateKey });
    const onEnterprise = await findInstallation(asInstaller, { type: "enterprise", login: "acme-corp" });
    const auth = { ...endpoint, ...(await createInstallationToken(asInstaller, onEnterprise!.id)) };

    const where = { enterprise: "acme-corp", organization: "big", clientId: app.clientId };
    const { id } = await installOnOrganization(auth, { ...where, repositories: names.slice(0, 120) });
    const installed = async () =>
      (await listInstallationRepositories(client, id)).map(({ name }) => name).sort();
    expect(await installed()).toEqual(names.slice(0, 120).sort());

    const before = sandbox.requests.length;
    await setOrganizationRepositories(auth, { ...where, installationId: id, repositories: names.slice(60) });
    const changes = sandbox.requests.slice(before).filter(({ method }) => method === "PATCH");
    expect(changes.map(({ path }) => path.split("/").at(-1))).toEqual(["add", "add", "remove", "remove"]);
    expect(await installed()).toEqual(names.slice(60).sort());

    expect(await installOnOrganization(auth, { ...where, repositories: "all" })).toEqual({ id });
    expect(await installed()).toHaveLength(180);
    expect(contractViolations(sandbox)).toEqual([]);
  });
});

test("an account is looked up without credentials", async () => {
  const { endpoint } = await sandboxApp();
  expect(await getAccount({ ...endpoint, login: "ACME" })).toMatchObject({
    login: "acme",
    type: "organization",
  });
  expect(await getAccount({ ...endpoint, login: "nobody" })).toBeUndefined();
});
