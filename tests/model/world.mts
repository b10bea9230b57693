// One app in one stack, with its GitHub, its program, and a service that takes its credentials and its webhooks.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { nextKey, reuseKeys } from "./keys.mts";
import { sandboxes, sdk } from "./product.mts";
import { ServiceResource, startService } from "./service.mts";
import { type Command, type Manner, ModelStack } from "./stack.mts";
import { startTransit } from "./transit.mts";

export interface Start {
  kind: "github.com" | "ghes";
  /** The sandbox gives the other answer to everything that GitHub leaves open. */
  contrary: boolean;
  adopted: boolean;
  /** The stack has a token that changes an installation's repositories. */
  token: boolean;
  /** The app's key is in a store from the first `up`. */
  stored: boolean;
}

/** An account or a repository, under the name that the program has for it. */
interface Named {
  id: number;
  name: string;
}

export interface Declaration {
  resource: string;
  aliases: string[];
  owner: Named;
  manifest: object;
  webhookUrl: string;
  installations: { resource: string; account: Named; repositories: "all" | Named[] }[];
  /** Installations are in `github-app:installations`, and not resources of the program. */
  inConfig: boolean;
  /** Null also takes away the key that the app was adopted with. */
  privateKey?: string | null;
  keyStore?: { kind: "vault"; key: string };
  keyRotation: object;
  webhookSecretRotation: object;
}

const RECEIVER = "https://bot.example.com";
export const named = ({ id, login, name = login }): Named => ({ id, name });

export async function startWorld(start: Start) {
  reuseKeys();
  const clock = { now: Date.parse("2027-01-01T00:00:00Z") };
  const quirks = start.contrary ? sandboxes.CONTRARY_QUIRKS : {};
  const sandbox = await sandboxes.startSandbox({ kind: start.kind, quirks, now: () => clock.now });
  const folder = mkdtempSync(path.join(tmpdir(), "github-app-model-"));
  const service = await startService();
  sandbox.tunnel(RECEIVER, service.url);
  const transit = await startTransit();
  const env = { ...transit.env, PULUMI_GITHUB_APP_RECOVERY_DIR: folder, PULUMI_GITHUB_APP_DOWNLOADS: folder };
  const stack = new ModelStack({ name: "dev", folder, env, clock, otherProvider: service.provider });
  const config = { host: sandbox.url, hostKind: sandbox.kind, ghesVersion: sandbox.ghesVersion };
  const other = { login: "initech", type: "Organization", repositories: ["tps", "memo", "printer"] };
  const accounts = [sandbox.account("acme"), sandbox.addAccount(other)];

  const declaration: Declaration = {
    resource: "bot",
    aliases: [],
    owner: named(accounts[0]),
    manifest: {
      name: "Model Bot",
      url: "https://example.com",
      public: true,
      permissions: { contents: "read" },
      events: ["push"],
    },
    webhookUrl: `${RECEIVER}/hook`,
    installations: [
      {
        resource: "site",
        account: named(accounts[0]),
        repositories: accounts[0].repositories.slice(0, 2).map(named),
      },
    ],
    inConfig: false,
    keyStore: start.stored ? { kind: "vault", key: "bot" } : undefined,
    keyRotation: { every: "90 days", overlap: "7 days" },
    webhookSecretRotation: { every: "60 days", overlap: "1 day" },
  };
  if (start.token) config.installationToken = sandbox.personalToken("octocat");
  if (start.adopted) {
    const hook = { url: declaration.webhookUrl };
    const made = sandbox.createApp({ ...declaration.manifest, owner: "acme", hook, pem: nextKey() });
    const { id, pem: privateKey, webhookSecret } = made;
    Object.assign(config, { appId: String(id), privateKey, webhookSecret, retainOnDestroy: false });
    // An adopted app keeps whatever the declaration leaves out.
    config.webhookInsecureSsl = false;
  }

  const world = {
    sandbox,
    stack,
    service,
    transit,
    config,
    clock,
    accounts,
    declaration,
    /** What git and the backend's history hold. */
    history: { declarations: [], states: [] },
    get app() {
      return sandbox.apps()[0];
    },
    async run(command: Command, manner: Manner & { serviceFails?: boolean; sealedAfter?: number }) {
      clock.now += 60_000;
      service.fails = Boolean(manner.serviceFails);
      transit.sealedAfter = manner.sealedAfter ?? Infinity;
      const onStep = (step, visitor) => visit(sandbox, step, visitor);
      const run = await stack.run(command, programOf(world.declaration, config), { ...manner, onStep });
      await sandbox.settled();
      return run;
    },
    /** Returns a function that puts everything back as it is now. */
    checkpoint() {
      const undo = [sandbox.apps(), clock, transit.keys].map(remember);
      const [{ state }, { held }, kept] = [stack, service, structuredClone(world.declaration)];
      const files = readdirSync(folder).map((name) => path.join(folder, name));
      const contents = files.map((file) => readFileSync(file));
      return () => {
        for (const each of undo) each();
        stack.state = state;
        service.held = held;
        world.declaration = kept;
        for (const name of readdirSync(folder)) rmSync(path.join(folder, name));
        files.forEach((file, index) => writeFileSync(file, contents[index], { mode: 0o600 }));
      };
    },
    async close() {
      await sandbox.close();
      service.close();
      transit.close();
      rmSync(folder, { recursive: true });
    },
  };
  return world;
}

export type World = Awaited<ReturnType<typeof startWorld>>;

export const settingsUrl = (sandbox, { owner, slug }) =>
  `${sandbox.url}/organizations/${owner}/settings/apps/${slug}`;

/** A person who is asked to look for an app, because its credentials were lost, goes on with what is there. */
async function visit(sandbox, step, visitor) {
  const [app] = sandbox.apps();
  if (step.links.some(({ label }) => label.includes(`Look for App ID ${app?.id}`)))
    step.task.settingsUrl = settingsUrl(sandbox, app);
  if (step.task.kind !== "recover") return visitor.perform(step);
  if (!app)
    return visitor.press(
      step,
      step.actions.find((id) => id !== "found"),
    );
  const { pem } = await visitor.person.generateKey(`${step.link}/${app.slug}`);
  await visitor.press(step, "found", { appId: String(app.id), key: new Blob([pem]) });
}

function programOf(declaration: Declaration, fixed: object) {
  const { resource, aliases, owner, manifest, webhookUrl, inConfig, keyStore } = declaration;
  const installations = declaration.installations.map(({ resource, account, repositories }) => ({
    resource,
    account: account.name,
    repositories: repositories === "all" ? "all" : repositories.map(({ name }) => name),
  }));
  const byAccount = installations.map(({ account, repositories }) => [account, { repositories }]);
  const config = {
    ...fixed,
    ...(declaration.privateKey !== undefined && { privateKey: declaration.privateKey ?? undefined }),
    owner: owner.name,
    webhookUrl,
    keyStore,
    keyRotation: declaration.keyRotation,
    webhookSecretRotation: declaration.webhookSecretRotation,
    installations: inConfig ? Object.fromEntries(byAccount) : undefined,
  };
  function main() {
    const earlier = aliases.filter((name) => name !== resource).map((name) => ({ name }));
    const app = new sdk.GitHubApp(resource, { manifest }, { aliases: earlier });
    new ServiceResource({ key: app.signingKey ?? app.privateKey, secrets: app.webhookSecrets });
    for (const { resource, ...args } of inConfig ? [] : installations)
      new sdk.Installation(resource, { app, ...args });
  }
  const entries = Object.entries(config)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [`github-app:${key}`, typeof value === "string" ? value : JSON.stringify(value)]);
  const secretKeys = ["privateKey", "webhookSecret", "installationToken"].map((key) => `github-app:${key}`);
  return { main, config: Object.fromEntries(entries), secretKeys };
}

/** Returns a function that gives every array and plain object in `root` the contents that it has now. */
function remember(root: object) {
  const copies = new Map([[root, undefined]]);
  for (const object of copies.keys()) {
    copies.set(object, Array.isArray(object) ? [...object] : { ...object });
    for (const value of Object.values(object))
      if ((Array.isArray(value) || value?.constructor === Object) && !copies.has(value))
        copies.set(value, undefined);
  }
  return () =>
    copies.forEach((copy, object) => {
      if (Array.isArray(object)) return void object.splice(0, Infinity, ...copy);
      for (const key of Object.keys(object)) Reflect.deleteProperty(object, key);
      Object.assign(object, copy);
    });
}
