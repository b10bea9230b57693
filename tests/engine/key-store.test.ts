// The many cases are in key-store-lifecycles.test.ts, below the engine.
import { execSync } from "node:child_process";
import { cpSync, globSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { createAppAuth } from "@octokit/auth-app";
import { request } from "@octokit/request";
import { Person, Visitor } from "../../sandbox";
import { createJwtSigner } from "../../sdk/client";
import { root } from "../support/cli";
import { authenticate, pageOf, Project, type Stack } from "../support/engine";
import { github } from "../support/github";
import { awsEnv, startKms } from "../support/kms";
import { descendantsOf, stillRunning } from "../support/processes";
import { relayTo } from "../support/relay";
import { tool } from "../support/tools";
import { until } from "../support/until";
import { startVault } from "../support/vault";

const PROGRAM = `
const sdk = require("pulumi-github-app");
const bot = new sdk.GitHubApp("bot", { manifest: sdk.loadManifest("app.yml") });
for (const key of ["appId", "fingerprint", "signingKey", "storedKey"]) exports[key] = bot[key];`;

let vault: Awaited<ReturnType<typeof startVault>>;
beforeAll(async () => {
  vault = await startVault();
});

async function stackWith(env: Record<string, string>, config: object, setup = {}) {
  const [sandbox, project] = [await github(), new Project({ program: PROGRAM, ...setup })];
  const own = project.workspace.env;
  for (const name of Object.keys(own)) if (/^(VAULT|BAO|AWS)_/.test(name)) Reflect.deleteProperty(own, name);
  Object.assign(own, env);
  return { sandbox, project, stack: await project.stack("dev", sandbox, config) };
}

async function inVault(key: string, address = vault.address, setup = {}) {
  const env = { VAULT_ADDR: address, VAULT_TOKEN: await vault.tokenFor("deployer", key) };
  const keyStore = { kind: "vault", key } as const;
  return { ...(await stackWith(env, { keyStore }, setup)), keyStore, token: env.VAULT_TOKEN };
}

/** The length of the longest secret in any checkpoint, old ones included. An encrypted PEM has over 2,000. */
function longestSecret({ workspace }: Project) {
  const files = globSync(path.join(workspace.folders.backend, ".pulumi/**/*.json"));
  const secrets = files.flatMap((file) => readFileSync(file, "utf8").match(/"ciphertext": ?"[^"]*"/g));
  return Math.max(...secrets.map((secret) => secret?.length ?? 0));
}

test("an app lives in Vault from its registration to its deletion, and no checkpoint ever holds a key", async () => {
  const { sandbox, project, stack, keyStore, token } = await inVault("story");
  await stack.up();
  const first = await stack.outputs();
  const app = sandbox.app(first.appId);
  expect(first.storedKey).toMatchObject({ ...keyStore, version: "1", sha256: app.keys[0].sha256 });

  const installationId = sandbox.install(app.id, "acme").id;
  const run = (line: string) => project.cli([...line.split(" "), "--stack", "dev"]);
  for (const line of [
    "jwt",
    `token --installation-id ${installationId}`,
    "deliveries list",
    "status --check",
  ])
    expect([line, await run(line)]).toMatchObject([line, { code: 0 }]);
  for (const line of ["env", "credentials --for probot"]) {
    const refusal = /needs the private key as a PEM, but the key is in Vault \(transit\/keys\/story\)/;
    expect(await run(line)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringMatching(refusal) });
  }

  const env = { VAULT_ADDR: vault.address, VAULT_TOKEN: await vault.tokenFor("consumer", "story") };
  const auth = createAppAuth({
    appId: app.id,
    createJwt: createJwtSigner({ keyStore: first.storedKey, env }),
    request: request.defaults({ baseUrl: `${sandbox.url}/api/v3` }),
  });
  const mint = () => auth({ type: "installation", installationId, refresh: true });
  stack.configure({ keyRotation: { version: 2, overlap: "0 days" } });
  let [rotating, minted] = [true, 0];
  const rotation = stack.up().finally(() => (rotating = false));
  for (; rotating; minted++) await Promise.all([mint(), delay(30)]);
  await mint();
  expect((await rotation).asked).toEqual(["new-key", "delete-key"]);
  expect(minted).toBeGreaterThan(20);
  expect(app.keys).toHaveLength(1);
  const { data } = await vault.admin("GET", "transit/keys/story");
  expect(data).toMatchObject({ latest_version: 2, min_encryption_version: 2 });

  await vault.seal();
  const { output } = await stack.refresh({ fails: true }).finally(vault.unseal);
  expect(output).toContain("The key store Vault (transit/keys/story) is sealed");
  expect(output).not.toMatch(/revoked|refuses|was deleted/);
  await stack.up({}, "--refresh");
  await stack.preview({}, "--expect-no-changes");
  expect(await stack.exported("--show-secrets")).not.toContain(token);

  expect((await stack.destroy()).asked).toEqual(["delete-app"]);
  expect((await vault.admin("GET", "transit/keys/story")).status).toBe(404);
  expect(longestSecret(project)).toBeLessThan(2000);
  expect([project.recoveryFiles(), project.transcript.includes(token)]).toEqual([[], false]);
  await stack.expectHidden([app.hook.secret, ...app.clientSecrets]);
});

/** The outputs that state has encrypted, such as `Registration.privateKey`. */
async function encrypted(stack: Stack) {
  const { resources } = JSON.parse(await stack.exported()).deployment;
  return resources.flatMap(({ type, outputs = {} }) =>
    Object.entries(outputs).flatMap(([name, value]) =>
      value?.ciphertext ? `${type.split(":").at(-1)}.${name}` : [],
    ),
  );
}

test.each(["pulumi", "oldest-pulumi"])(
  "on %s, a key that the store could not take is encrypted in state, and a key's name is not",
  async (engine) => {
    const relay = await relayTo(vault.address);
    const { sandbox, stack } = await inVault(engine, relay.address, { pulumi: tool(engine) });
    relay.cut = (call) => call.endsWith("import");
    expect((await stack.up({ fails: true })).output).toContain("Its key is safe in state");
    await stack.refresh();
    expect((await stack.state()).Registration.privateKey).toContain("BEGIN");

    relay.cut = undefined;
    await stack.up();
    const [app] = sandbox.apps();
    await stack.expectHidden([app.hook.secret, ...app.clientSecrets]);
    const secrets = await encrypted(stack);
    expect(secrets).toContain("Stack.signingKey");
    expect(secrets.filter((name) => /privateKey|retiring|fallback/.test(name))).toEqual([]);
  },
);

test("a key's name is encrypted where the store's settings are secret, or the provider is another copy", async () => {
  const { project, stack, keyStore } = await inVault("hush-hush");
  await stack.setSecret("keyStore", JSON.stringify(keyStore));
  await stack.up();
  expect(await stack.exported()).not.toContain("hush-hush");
  await stack.destroy();

  stack.configure({ keyStore: undefined });
  const argument = `keyStore: { kind: "vault", key: require("@pulumi/pulumi").secret("hush-hush") }`;
  project.write(
    "index.js",
    PROGRAM.replace("manifest:", `${argument}, manifest:`).replace(', "storedKey"', ""),
  );
  await stack.up();
  expect(await stack.exported()).not.toContain("hush-hush");
  await stack.destroy();

  // An older provider would leave all encrypting to the engine.
  stack.configure({ keyStore });
  for (const name of ["dist", "package.json"])
    cpSync(path.join(root, name), project.file(`copy/${name}`), { recursive: true });
  project.write("index.js", PROGRAM.replace("pulumi-github-app", "./copy/dist"));
  await stack.up();
  expect(await encrypted(stack)).toContain("Registration.privateKey");
});

test("an app moves into AWS KMS with nobody present, and out of it with a new key", async () => {
  const kms = await startKms();
  const { sandbox, project, stack } = await stackWith(awsEnv(kms.address), {});
  project.write("index.js", `${PROGRAM}\nexports.env = bot.env;`);
  await stack.up();
  expect(longestSecret(project)).toBeGreaterThan(2000);

  stack.configure({ keyStore: { kind: "aws-kms", key: "bot" } });
  expect((await stack.up({ fails: true })).output).toContain(
    "The output `env` of bot needs the private key as a PEM, but the key is in AWS KMS (alias/bot)",
  );
  expect(kms.keys.size).toBe(0);
  project.write("index.js", PROGRAM);
  const moved = await stack.up({ unattended: true });
  expect(moved.output).toContain("old checkpoints still hold it");
  const state = await stack.exported("--show-secrets");
  expect(state).toContain("keystore:aws-kms");
  expect(state).not.toMatch(/PRIVATE KEY|test-secret/);

  stack.configure({ keyStore: undefined, keyRotation: { overlap: "0 days" } });
  expect((await stack.up()).asked).toEqual(["new-key", "delete-key"]);
  const { appId, signingKey } = await stack.outputs();
  await authenticate(sandbox, appId, signingKey);
  expect([...kms.keys.values()].map((key) => key.state)).toEqual(["Disabled"]);
});

test("resources that an update did not reach are refreshed and destroyed, although the store has dropped their key", async () => {
  const { sandbox, stack } = await inVault("left-behind");
  stack.configure({ installations: { acme: { repositories: "all" } } });
  await stack.up();
  const [app] = sandbox.apps();
  const settings = `${sandbox.url}/organizations/acme/settings/apps/${app.slug}`;
  await new Person().generateKey(settings);
  await new Person().deleteKey(settings, app.keys[0].sha256);

  stack.configure({ keyStore: undefined });
  const reached = ["Registration", "PrivateKey", "KeyRetirement"].map((kind) => `--target=**:${kind}::**`);
  await stack.up({}, ...reached);
  expect((await vault.admin("GET", "transit/keys/left-behind")).status).toBe(404);
  expect((await stack.state()).Installation.privateKey).toMatch(/^keystore:vault/);

  await stack.refresh();
  expect((await stack.destroy()).asked).toEqual(["delete-app"]);
  expect(sandbox.apps()).toEqual([]);
});

/** Runs `up` with a person present until `reached`, then kills the CLI and all that it started. */
async function killWhen(stack: Stack, reached: Promise<unknown>) {
  const running = stack.start(["up", "--yes", "--skip-preview"]);
  void pageOf(running).then((url) => url && new Visitor(url).stay().catch(() => undefined));
  const ended = running.done.then(({ output }) => `The run ended first:\n${output}`);
  expect(await Promise.race([reached.then(() => "reached"), ended])).toBe("reached");
  const family = [{ pid: running.child.pid }, ...descendantsOf(running.child.pid)];
  for (const { pid } of stillRunning(family)) process.kill(pid, "SIGKILL");
  await until(() => stillRunning(family).length === 0);
}

/** What the manual says to do after a kill. */
async function cleanUpAfterKill(stack: Stack) {
  const [cure] = /^find .*$/m.exec(readFileSync(path.join(root, "docs/recovery.md"), "utf8"));
  execSync(cure, { cwd: stack.project.workspace.folders.backend });
  await stack.run(["cancel", "--yes"]);
}

test("runs that are killed around each import lose no key, and ask for none twice", async () => {
  const relay = await relayTo(vault.address);
  const { sandbox, project, stack } = await inVault("kills", relay.address);
  async function killAt(call: RegExp, done: boolean) {
    const reached = new Promise((resolve) => {
      relay.cut = (each, isDone) => call.test(each) && isDone === done && new Promise(resolve);
    });
    await killWhen(stack, reached);
    relay.cut = undefined;
    expect(project.recoveryFiles().map((file) => readFileSync(file, "utf8"))).toEqual([
      expect.stringContaining("PRIVATE KEY"),
    ]);
    await cleanUpAfterKill(stack);
  }

  await killAt(/import$/, false);
  await killAt(/import$/, true);
  expect((await stack.up()).asked).toEqual([]);
  stack.configure({ keyRotation: { version: 2 } });
  await killAt(/import_version$/, true);
  expect((await stack.up({ unattended: true })).output).toContain("took the key of an interrupted run");

  const { storedKey } = await stack.outputs();
  expect(sandbox.apps().map(({ keys }) => keys.length)).toEqual([2]);
  expect(storedKey).toMatchObject({ version: "2", sha256: sandbox.apps()[0].keys[1].sha256 });
  expect(project.recoveryFiles()).toEqual([]);
  expect(longestSecret(project)).toBeLessThan(2000);
});

// Holds the provider just after it has saved a new key, before the engine hears of it.
const PAUSE = `
const fs = require("node:fs");
const rename = fs.renameSync;
fs.renameSync = (from, to) => {
  rename(from, to);
  if (!fs.readFileSync(to, "utf8").includes('"privateKey"')) return;
  fs.writeFileSync("paused", "");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
};`;

test("with no store, a run that is killed just after it took a key is finished, even from a torn backend", async () => {
  const { sandbox, project, stack } = await stackWith({}, {});
  await stack.up();
  stack.configure({ keyRotation: { version: 2 } });
  project.write("pause.js", PAUSE);
  const { env, folders } = project.workspace;
  const usual = env.NODE_OPTIONS;
  env.NODE_OPTIONS = `--require "${project.file("pause.js")}"`;
  await killWhen(
    stack,
    until(() => globSync(project.file("paused")).length > 0),
  );
  env.NODE_OPTIONS = usual;

  writeFileSync(path.join(folders.backend, ".pulumi/stacks/test/dev.json.attrs"), "");
  expect((await stack.up({ fails: true })).output).toContain("failed to load checkpoint: EOF");
  await cleanUpAfterKill(stack);

  expect((await stack.up()).asked).toEqual([]);
  const { appId, fingerprint } = await stack.outputs();
  expect(sandbox.app(appId).keys.map(({ sha256 }) => sha256 === fingerprint)).toEqual([false, true]);
  expect(project.recoveryFiles()).toEqual([]);
});
