// Needs the real Vault, and no engine.
import path from "node:path";
import { createAppAuth } from "@octokit/auth-app";
import { request } from "@octokit/request";
import { parseReference } from "../../provider/key-stores/reference";
import { Person } from "../../sandbox";
import { createAppClient, createJwtSigner, KeyStoreError } from "../../sdk/client";
import { freePort } from "../github/mock-host";
import { keyStack } from "../resources/key-stack";
import { DAY } from "../resources/world";
import { awsEnv, isolateAws, startKms } from "../support/kms";
import { relayTo } from "../support/relay";
import { scratch } from "../support/scratch";
import { launchVault, startVault } from "../support/vault";

let vault: Awaited<ReturnType<typeof startVault>>;
let kms: Awaited<ReturnType<typeof startKms>>;
let names = 0;

beforeAll(async () => {
  [vault, kms] = await Promise.all([startVault(), startKms()]);
  for (const name of Object.keys(process.env))
    if (/^(VAULT|BAO)_/.test(name)) Reflect.deleteProperty(process.env, name);
  process.env.HOME = scratch();
  isolateAws(kms.address);
});

/** A stack that is not deployed yet, and a free name in a store that it reaches through a relay. */
async function withStore(kind: string, options?: object) {
  const key = `bot-${++names}`;
  const relay = await relayTo(kind === "vault" ? vault.address : kms.address);
  const VAULT_TOKEN = await vault.tokenFor("deployer", key, `${key}-b`);
  Object.assign(process.env, { VAULT_ADDR: relay.address, VAULT_TOKEN }, awsEnv(relay.address));
  const stack = await keyStack(options);
  const keyStore = { kind, key } as const as { kind: "vault"; key: string };
  stack.declared.keyStore = keyStore;
  const clientOf = (signing: object) =>
    createAppClient({ host: stack.sandbox.url, appId: stack.state.registration.appId, ...signing });

  /** The store's name signs with the key in use, nothing is left to do, and no PEM is anywhere. */
  async function expectSettled() {
    await stack.refresh();
    expect(await stack.preview()).toEqual([]);
    expect(JSON.stringify([stack.state, stack.recoveryFiles()])).not.toContain("PRIVATE KEY");
    expect(JSON.stringify([stack.state, stack.said])).not.toContain(VAULT_TOKEN);
    const { privateKey } = stack.state.privateKey;
    const now = () => 1_800_000_000_000;
    expect(await clientOf({ keyStore: stack.declared.keyStore, now }).getJwt()).toBe(
      await clientOf({ privateKey, now }).getJwt(),
    );
    await clientOf({ privateKey }).getApp();
  }
  const signs = (privateKey: string) =>
    clientOf({ privateKey })
      .getJwt()
      .then(Boolean, () => false);
  return { ...stack, keyStore, relay, clientOf, expectSettled, signs };
}

async function lose(reference: string) {
  const { kind, key, version } = parseReference(reference);
  if (kind === "aws-kms") return void (kms.keys.get(version).state = "Disabled");
  await vault.admin("POST", `transit/keys/${key}/config`, { deletion_allowed: true });
  await vault.admin("DELETE", `transit/keys/${key}`);
}

describe.each(["vault", "aws-kms"])("%s", (kind) => {
  test("registers, rotates, disables the old key only once GitHub refuses it, and destroys", async () => {
    const stack = await withStore(kind);
    await stack.up();
    await stack.expectSettled();
    const first = stack.state.privateKey.privateKey;

    stack.declared.version = 2;
    await stack.up();
    await stack.expectSettled();
    const second = stack.state.privateKey.privateKey;
    expect(parseReference(second).sha256).toBe(stack.onGitHub()[1]);
    expect(await stack.signs(first)).toBe(true);

    stack.clock.now += 7 * DAY;
    await stack.up();
    expect(await stack.signs(first)).toBe(false);
    await stack.expectSettled();
    expect(stack.state.privateKey.retiring).toEqual([]);

    const { appId } = stack.state.registration;
    await stack.destroy();
    expect(stack.asked).toEqual(["register", "new-key", "delete-key", "delete-app"]);
    await expect(
      createAppClient({ appId, host: stack.sandbox.url, privateKey: second }).getJwt(),
    ).rejects.toThrow(KeyStoreError);
    await stack.up();
    await stack.expectSettled();
  });

  test("a retained app keeps its key in the store, and is adopted from there with no PEM", async () => {
    const stack = await withStore(kind, { attended: false });
    stack.adopt();
    await stack.up();
    expect(stack.said.join("\n")).toContain("pulumi config rm github-app:privateKey");
    await stack.destroy();

    stack.declared.key = undefined;
    await stack.up();
    await stack.expectSettled();
  });

  test.each([
    ["its first key", 0],
    ["a first key that is retiring", 1],
    ["a first key that is dead", 2],
  ])("an app with %s moves in with no step", async (_name, stage) => {
    const stack = await withStore(kind);
    Object.assign(stack.declared, { keyStore: undefined });
    await stack.up();
    if (stage > 0) Object.assign(stack.declared, { version: 2, overlap: stage > 1 ? "0 days" : "7 days" });
    await stack.up();
    const [asked, keys] = [stack.asked.length, stack.onGitHub()];

    stack.declared.keyStore = stack.keyStore;
    expect((await stack.preview()).join()).toContain("[automatic] import the private key into");
    expect(stack.relay.seen).toEqual([]);
    await stack.up();

    expect(stack.said.join("\n")).toMatch(/old checkpoints still hold it.*keyRotation\.version/);
    expect([stack.asked.length, stack.onGitHub()]).toEqual([asked, keys]);
    expect(stack.state.privateKey.retiring).toHaveLength(keys.length - 1);
    await stack.expectSettled();
  });

  test("moving out takes a new key, and frees the name for a move back", async () => {
    const stack = await withStore(kind);
    await stack.up();
    const stored = stack.state.privateKey.privateKey;

    Object.assign(stack.declared, { keyStore: undefined, overlap: "0 days" });
    expect((await stack.preview()).join()).toContain(
      "[step] make a new private key, because keyStore is gone",
    );
    await stack.up();
    await stack.refresh();

    expect(stack.state.privateKey).toMatchObject({
      privateKey: expect.stringContaining("BEGIN"),
      retiring: [],
    });
    expect(await stack.signs(stored)).toBe(false);
    stack.relay.seen.length = 0;
    await stack.refresh();
    expect([await stack.preview(), stack.relay.seen]).toEqual([[], []]);

    stack.declared.keyStore = stack.keyStore;
    await stack.up();
    await stack.expectSettled();
  });

  test("a move out that nobody finishes can be reverted, and a new name takes a new key", async () => {
    const stack = await withStore(kind);
    await stack.up();
    const { run } = stack.steps;
    stack.steps.run = () => Promise.reject(new Error("nobody came"));
    stack.declared.keyStore = undefined;
    await expect(stack.up()).rejects.toThrow("nobody came");
    stack.declared.keyStore = stack.keyStore;
    await stack.up();
    await stack.expectSettled();
    expect(stack.onGitHub()).toHaveLength(1);

    stack.steps.run = run;
    stack.declared.keyStore = { kind, key: `${stack.keyStore.key}-b` };
    await stack.up();
    await stack.expectSettled();
    expect(stack.state.privateKey.retiring).toHaveLength(1);
  });

  test("keys that were deleted on GitHub by hand, in any order, are disabled by an update and never by a refresh", async () => {
    const stack = await withStore(kind);
    stack.adopt();
    const references = [];
    for (const version of [1, 2, 3]) {
      stack.declared.version = version;
      await stack.up();
      references.push(stack.state.privateKey.privateKey);
    }
    const [first, second] = stack.onGitHub();

    await new Person().deleteKey(stack.made.settingsUrl, second);
    await stack.refresh();
    expect(await stack.signs(references[1])).toBe(true);
    await stack.up();
    await stack.expectSettled();
    expect(await stack.signs(references[0])).toBe(true);

    await new Person().deleteKey(stack.made.settingsUrl, first);
    await stack.refresh();
    await stack.up();
    await stack.expectSettled();
    expect(await Promise.all(references.map(stack.signs))).toEqual([false, false, true]);
  });

  test("a key in use that was deleted on GitHub is replaced, and then disabled", async () => {
    const stack = await withStore(kind);
    stack.adopt();
    await stack.up();
    const dead = stack.state.privateKey;
    await new Person().generateKey(stack.made.settingsUrl);
    await new Person().deleteKey(stack.made.settingsUrl, dead.fingerprint);

    await stack.refresh();
    await stack.up();

    await stack.expectSettled();
    expect(await stack.signs(dead.privateKey)).toBe(false);
  });

  test("after every key was deleted on GitHub, one update leaves none of them signing", async () => {
    const stack = await withStore(kind);
    stack.adopt();
    await stack.up();
    const first = stack.state.privateKey.privateKey;
    stack.declared.keyStore = { kind, key: `${stack.keyStore.key}-b` };
    await stack.up();
    const dead = stack.onGitHub();
    await new Person().generateKey(stack.made.settingsUrl);
    for (const key of dead) await new Person().deleteKey(stack.made.settingsUrl, key);

    await stack.refresh();
    await stack.up();

    expect(await stack.signs(first)).toBe(false);
    await stack.expectSettled();
  });

  test("a key that was imported by a run that failed, and then deleted on GitHub, still shows whose name it is", async () => {
    const stack = await withStore(kind);
    const { keyStore } = stack;
    stack.declared.keyStore = undefined;
    stack.adopt();
    await stack.up();
    const before = JSON.parse(JSON.stringify(stack.state));
    stack.declared.keyStore = keyStore;
    await stack.up();
    Object.assign(stack.state, before, { privateKey: undefined, keyRetirement: undefined });
    await new Person().generateKey(stack.made.settingsUrl);
    await new Person().deleteKey(stack.made.settingsUrl, stack.onGitHub()[0]);

    await stack.up();

    expect(stack.asked).toEqual(["new-key"]);
    await stack.expectSettled();
  });

  test("another app's name is refused before anybody is asked for anything", async () => {
    const stack = await withStore(kind);
    stack.adopt();
    await stack.up();

    for (const adopts of [false, true]) {
      const other = await keyStack();
      if (adopts) other.adopt();
      other.declared.keyStore = stack.keyStore;
      await expect(other.up()).rejects.toThrow("Give each app a keyStore.key of its own");
      expect(other.asked).toEqual([]);
    }
    await stack.expectSettled();
  });

  test.each(["registration", "rotation", "move"])(
    "a %s that dies before or after any call to the store loses no key",
    async (work) => {
      const stack = await withStore(kind);
      const keyStore = stack.keyStore;
      if (work === "move") stack.declared.keyStore = undefined;
      if (work !== "registration") await stack.up();
      Object.assign(stack.declared, { keyStore, version: work === "rotation" ? 2 : undefined });

      // Each run gets one point further than the last, and a call that changed the store shortens the next run.
      const died = new Set<string>();
      for (let finished = false; !finished;) {
        const counts = new Map<string, number>();
        stack.relay.cut = (call, done) => {
          const place = `${call} ${done}`;
          const point = `${place} ${counts.set(place, (counts.get(place) ?? 0) + 1).get(place)}`;
          return !died.has(point) && died.add(point);
        };
        finished = await stack.up({ killed: true }).then(
          () => true,
          (error) => void expect(error.message).toContain("cannot be reached"),
        );
      }
      stack.relay.cut = undefined;

      expect(
        [...died].filter((point) => /import(_version|KeyMaterial)? (true|false) 1/i.test(point)).length,
      ).toBeGreaterThanOrEqual(2);
      expect(stack.asked).toEqual(work === "rotation" ? ["register", "new-key"] : ["register"]);
      expect(stack.onGitHub().at(-1)).toBe(stack.state.privateKey.fingerprint);
      await stack.expectSettled();
    },
  );

  test.each([
    ["a runner died with its recovery file", "7 days"],
    ["older state was restored, whose key is deleted and disabled", "0 days"],
  ])("the store's newer key is taken up with no step after %s", async (_name, overlap) => {
    const stack = await withStore(kind);
    await stack.up();
    const before = JSON.parse(JSON.stringify(stack.state));
    Object.assign(stack.declared, { version: 2, overlap });
    await stack.up();
    await stack.expectSettled();
    const [asked, keys] = [stack.asked.length, stack.onGitHub()];

    Object.assign(stack.state, before);
    await stack.refresh();
    await stack.up();

    expect([stack.asked.length, stack.onGitHub()]).toEqual([asked, keys]);
    expect(stack.state.privateKey.fingerprint).toBe(keys.at(-1));
    await stack.expectSettled();
  });

  test("a store that fails just after a registration leaves the key in state, for a runner that keeps no file", async () => {
    const stack = await withStore(kind);
    stack.relay.cut = () => stack.asked.length > 0;
    await expect(stack.up()).rejects.toThrow("Its key is safe in state");
    expect(stack.state.registration.privateKey).toContain("BEGIN");

    stack.relay.cut = undefined;
    await stack.up();
    await stack.expectSettled();
  });

  test("a store that is unreachable, refuses or is sealed is never taken for a dead key or app", async () => {
    const stack = await withStore(kind);
    await stack.up();
    const before = JSON.parse(JSON.stringify(stack.state));
    stack.declared.version = 2;
    async function expectFailure(message: RegExp) {
      for (const command of [stack.refresh, stack.up, stack.destroy]) {
        const error = await command().catch((thrown) => thrown);
        expect(error).toBeInstanceOf(KeyStoreError);
        expect(error.message).toMatch(message);
        expect(error.message).not.toMatch(/revoked|deleted|gone|hvs\./);
        Object.assign(stack.state, { keyRetirement: before.keyRetirement });
      }
      expect([stack.state, stack.asked]).toEqual([before, ["register"]]);
    }

    stack.relay.cut = () => true;
    await expectFailure(/cannot be reached/);
    stack.relay.cut = undefined;
    if (kind === "vault") {
      await vault.seal();
      await expectFailure(/is sealed/).finally(vault.unseal);
      process.env.VAULT_TOKEN = await vault.tokenFor("deployer", "another");
      await expectFailure(/refuses POST transit\/sign\/.*permission denied.*VAULT_TOKEN/);
    } else {
      kms.denied = true;
      await expectFailure(/refuses kms:Sign \(AccessDeniedException/).finally(() => (kms.denied = false));
    }
  });

  test("a key that the store has lost is said to be that, and a new version replaces it", async () => {
    const stack = await withStore(kind);
    await stack.up();
    await lose(stack.state.privateKey.privateKey);

    await expect(stack.refresh()).rejects.toThrow("If the key is lost there, change keyRotation.version");
    stack.declared.version = 2;
    await stack.up();

    expect(stack.said.join("\n")).toContain(
      `old key SHA256:${stack.onGitHub()[0]}, so this stack stops watching it`,
    );
    await stack.expectSettled();
  });

  test("an app whose key the store has lost can be destroyed", async () => {
    const stack = await withStore(kind);
    await stack.up();
    const { appId, privateKey } = stack.state.privateKey;
    await lose(privateKey);

    await stack.destroy();

    expect(stack.asked).toEqual(["register", "delete-app"]);
    expect(stack.sandbox.apps().map(({ id }) => String(id))).not.toContain(appId);
  });

  test("Octokit mints tokens through the store, across a rotation and the old key's deletion, with no failure", async () => {
    const stack = await withStore(kind);
    stack.adopt();
    await stack.up();
    const { appId } = stack.access;
    const installationId = stack.sandbox.install(appId, "acme").id;
    const env = {
      VAULT_ADDR: vault.address,
      VAULT_TOKEN: await vault.tokenFor("consumer", stack.keyStore.key),
    };
    const auth = createAppAuth({
      appId,
      createJwt: createJwtSigner({ keyStore: stack.keyStore, env }),
      request: request.defaults({ baseUrl: `${stack.sandbox.url}/api/v3` }),
    });
    const ours = stack.clientOf({ keyStore: stack.keyStore, env });
    const tokens = new Set<string>();
    const mint = async () =>
      tokens.add((await auth({ type: "installation", installationId, refresh: true })).token);
    await ours.getApp();

    // Between any two calls that the deploy makes to the store. Octokit's own signing may come this way too.
    const failures = [];
    stack.relay.cut = (call) =>
      /sign/i.test(call)
        ? false
        : mint().then(
            () => false,
            (error) => void failures.push(error),
          );
    Object.assign(stack.declared, { version: 2, overlap: "0 days" });
    await stack.up();
    await mint();

    expect(failures).toEqual([]);
    expect(tokens.size).toBeGreaterThan(10);
    expect(stack.onGitHub()).toEqual([stack.state.privateKey.fingerprint]);
    expect((await ours.getApp()).id).toBe(appId);
  });
});

test("KMS may be slow to know a key that it has just made", async () => {
  const stack = await withStore("aws-kms");
  kms.lagging = new Set(["CreateAlias", "GetParametersForImport", "GetPublicKey"]);
  const before = kms.keys.size;
  await stack.up();
  expect([kms.lagging.size, kms.keys.size]).toEqual([0, before + 1]);
  await stack.expectSettled();
});

describe("Vault alone", () => {
  async function adopted() {
    const stack = await withStore("vault");
    stack.adopt();
    await stack.up();
    return stack;
  }

  test("neither the deployer nor a consumer can get the key out", async () => {
    const { keyStore } = await adopted();
    const route = `transit/keys/${keyStore.key}`;
    const consumer = await vault.tokenFor("consumer", keyStore.key);

    expect((await vault.admin("GET", `transit/export/signing-key/${keyStore.key}`)).status).toBe(400);
    expect(
      (await vault.admin("POST", `${route}/config`, { exportable: true }, process.env.VAULT_TOKEN)).status,
    ).toBe(403);
    expect((await vault.admin("GET", route, undefined, consumer)).status).toBe(403);
  });

  test("a refresh signs one JWT", async () => {
    const stack = await adopted();
    stack.relay.seen.length = 0;
    await stack.refresh();
    expect(stack.relay.seen.map(({ call }) => call)).toEqual([`/v1/transit/sign/${stack.keyStore.key}`]);
  });

  test("a new address of the same server takes no new key, and one that is not VAULT_ADDR gets no token", async () => {
    const stack = await adopted();
    const elsewhere = await relayTo(vault.address);
    stack.declared.keyStore = { ...stack.keyStore, address: `${elsewhere.address}/` };

    await stack.preview();
    await expect(stack.up()).rejects.toThrow("the token goes to no other server");
    expect(elsewhere.seen).toEqual([]);

    process.env.VAULT_ADDR = elsewhere.address;
    await stack.up();
    await stack.expectSettled();
    expect(stack.asked).toEqual([]);
  });

  test("a name that holds another key by now is not taken for a revoked key", async () => {
    const stack = await adopted();
    await vault.admin("POST", `transit/keys/${stack.keyStore.key}/config`, { deletion_allowed: true });
    await vault.admin("DELETE", `transit/keys/${stack.keyStore.key}`);
    const other = await keyStack();
    Object.assign(other.adopt(), { keyStore: stack.keyStore });
    await other.up();

    await expect(stack.refresh()).rejects.toThrow("signs with another key than SHA256:");
  });

  test("a store that is gone for good does not block the move out of it", async () => {
    const stack = await adopted();
    stack.relay.cut = () => true;
    stack.declared.keyStore = undefined;
    await stack.up();
    await stack.refresh();
    expect(stack.state.privateKey.privateKey).toContain("BEGIN");
    expect(stack.said.at(-1)).toContain("could not ask GitHub about a retired key");
  });

  test.each([
    ["no engine at the mount", { mount: "nowhere" }, "has no Transit engine at nowhere"],
    ["a key that Vault made", { key: "made" }, "that it made itself"],
  ])("%s is refused before a registration", async (_name, change, message) => {
    const stack = await withStore("vault");
    await vault.admin("POST", "transit/keys/made", { type: "aes256-gcm96" });
    process.env.VAULT_TOKEN = "root";
    stack.declared.keyStore = { ...stack.keyStore, ...change };
    await expect(stack.up()).rejects.toThrow(message);
    expect(stack.asked).toEqual([]);
  });

  test("takes its namespace and token as `vault` and `bao` do", async () => {
    const { keyStore, relay } = await adopted();
    const { VAULT_ADDR, VAULT_TOKEN } = process.env;
    async function headersWith(env: object, more = {}) {
      await createJwtSigner({ keyStore: { ...keyStore, ...more }, env: { HOME: scratch(), ...env } })("1");
      return relay.seen.at(-1).headers;
    }
    const env = { VAULT_ADDR, VAULT_TOKEN, VAULT_NAMESPACE: "admin" };

    expect((await headersWith(env))["x-vault-namespace"]).toBe("admin");
    expect((await headersWith(env, { namespace: "admin/team/" }))["x-vault-namespace"]).toBe("admin/team");
    await headersWith({ BAO_ADDR: VAULT_ADDR, BAO_TOKEN: VAULT_TOKEN });
    await headersWith({ VAULT_ADDR, HOME: scratch({ ".vault-token": `${VAULT_TOKEN}\n` }) });
    await expect(headersWith({ VAULT_ADDR })).rejects.toThrow("Set VAULT_TOKEN, or run `vault login`");
    await expect(headersWith({ VAULT_TOKEN })).rejects.toThrow("Set VAULT_ADDR");
    await expect(headersWith({ ...env, VAULT_ADDR: `http://127.0.0.1:${await freePort()}` })).rejects.toThrow(
      "ECONNREFUSED",
    );
  });

  test("trusts the CA in VAULT_CACERT or VAULT_CAPATH, and no other", async () => {
    const { address, folder } = await launchVault({ tls: true });
    const sign = (env: object) =>
      createJwtSigner({
        keyStore: { kind: "vault", key: "bot", address },
        env: { VAULT_TOKEN: "root", ...env },
      })("1");

    await expect(sign({})).rejects.toThrow(/not trusted.*VAULT_CACERT/);
    await expect(sign({ VAULT_CACERT: path.join(folder, "none.pem") })).rejects.toThrow("none.pem");
    await expect(sign({ VAULT_CACERT: path.join(folder, "vault-ca.pem") })).rejects.toThrow(
      "has no Transit engine",
    );
    await expect(sign({ VAULT_CAPATH: folder })).rejects.toThrow("has no Transit engine");
  });
});
