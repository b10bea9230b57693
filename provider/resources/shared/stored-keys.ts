import { type KeyStore, keyStoreSchema } from "../../declaration/key-store";
import { error, type Problem } from "../../declaration/problem";
import { messageOf, UserError } from "../../declaration/user-error";
import type { App as GitHubApp } from "../../github/app";
import type { AppKey } from "../../github/keys";
import { KeyStoreError } from "../../key-stores/errors";
import { openStore } from "../../key-stores/open";
import {
  describeStore,
  isStoredKey,
  NO_KEY,
  normalizeStore,
  parseReference,
  referenceTo,
  type StoredKey,
} from "../../key-stores/reference";
import { type Access, clientFor, identityOf, lookAt, proveKey } from "./access";
import type { Context } from "./context";
import { isUnknown } from "./lifecycle";

type App = Omit<Access, "privateKey">;

export function checkKeyStore(store: KeyStore | undefined): Problem[] {
  if (store === undefined || isUnknown(store)) return [];
  const issues = keyStoreSchema.safeParse(store).error?.issues ?? [];
  return issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => error(`keyStore.${key}`, `Not a setting of a ${store.kind} key store.`))
      : [error(["keyStore", ...issue.path].join("."), issue.message)],
  );
}

/** GitHub's answer to a JWT that the store signed with this key. */
export function lookWith(app: App, key: StoredKey, context: Context): ReturnType<typeof lookAt> {
  return lookAt(clientFor({ ...app, privateKey: referenceTo(key) }, context));
}

/**
 * Fails unless the store answers, and its name is free or this app's: whoever signs by that name gets the newest
 * key under it. `known` are fingerprints of this app's keys. An app that is yet to be registered has no id.
 * Resolves to whether the name is free.
 */
export async function requireOwnName(
  app: Omit<App, "appId"> & { appId?: string },
  { keyStore, known }: { keyStore: KeyStore; known: string[] },
  context: Context,
): Promise<boolean> {
  const store = openStore(keyStore);
  const inUse = await store.inUse();
  if (!inUse || known.includes(inUse.sha256)) return !inUse;
  for (const fingerprint of known) if (await store.find(fingerprint)) return false;
  const { appId } = app;
  if (appId && typeof (await lookWith({ ...app, appId }, inUse, context)) === "object") return false;
  throw new KeyStoreError(
    `The key store ${describeStore(keyStore)} holds the key SHA256:${inUse.sha256}, which is not one of ${app.resource}'s. Give each app a keyStore.key of its own. If no app has that key any more, remove it from the store.`,
  );
}

/**
 * Imports a key that GitHub accepts, unless the store has it. Resolves to its reference only once GitHub has
 * accepted a JWT that the store signed, so the caller may then forget the PEM.
 * With `inUse`, the store's name comes to stand for this key even if it has a newer one.
 */
export async function keepInStore(
  app: App,
  {
    key,
    keyStore,
    known = [],
    inUse,
  }: { key: AppKey; keyStore: KeyStore; known?: string[]; inUse?: boolean },
  context: Context,
): Promise<string> {
  const free = await requireOwnName(app, { keyStore, known: [key.sha256, ...known] }, context);
  const store = openStore(keyStore);
  // An interrupted import may have left the key in the store, and the name not yet standing for it.
  const found = inUse || free ? undefined : await store.find(key.sha256);
  const privateKey = referenceTo(found ?? (await store.add(key)));
  if (await proveKey(clientFor({ ...app, privateKey }, context))) return privateKey;
  throw new UserError(
    `${describeStore(keyStore)} took the key SHA256:${key.sha256}, but GitHub refuses what the store signs with it. Check that the app's settings still list that key, and run this again.`,
  );
}

/** The key that the store's name stands for, if it is this app's and state lacks it, as after a killed run. */
export async function newerInStore(
  app: App,
  { keyStore, known }: { keyStore: KeyStore; known: string[] },
  context: Context,
): Promise<{ key: StoredKey; app: GitHubApp } | undefined> {
  const key = await openStore(keyStore).inUse();
  if (!key || known.includes(key.sha256)) return undefined;
  const seen = await lookWith(app, key, context);
  return typeof seen === "object" ? { key, app: seen } : undefined;
}

/** Two apps that are deployed side by side would each find the name free. */
export function refuseSharedName(
  declared: Pick<App, "resource" | "server"> & { appId?: string; recoveryKey: string; keyStore?: KeyStore },
  context: Context,
): void {
  const { resource, server, appId, recoveryKey, keyStore } = declared;
  if (!keyStore || isUnknown(keyStore, server, appId)) return;
  const slot = `store ${JSON.stringify(normalizeStore(keyStore))}`;
  const app = appId === undefined ? recoveryKey : identityOf({ server, appId });
  const first = (context.memory.get(slot) ?? { app, resource }) as { app: string; resource: string };
  context.memory.set(slot, first);
  if (first.app === app) return;
  throw new UserError(
    `${first.resource} and ${resource} would both keep their keys in ${describeStore(keyStore)}, and whoever signs by that name gets only the newest key. Give each a keyStore.key of its own, under github-app:apps.<name>.keyStore or as an argument.`,
  );
}

/** The same key in another store, or in the same store under another address. The old one is not asked. */
export async function findIn(keyStore: KeyStore, reference: string): Promise<string | undefined> {
  const found = await openStore(keyStore).find(parseReference(reference).sha256);
  return found && referenceTo(found);
}

/** The work of disabling a stored key that GitHub refuses, unless there is none to do yet. */
export function disabling(
  app: App,
  reference: string,
  context: Context,
): Promise<(() => Promise<void>) | undefined> {
  const key = parseReference(reference);
  return openStore(key).disabling(
    key,
    async (other) => typeof (await lookWith(app, other, context)) !== "object",
  );
}

/** Leaves nothing of a deleted app that can sign. The app is gone either way, so a failure only warns. */
export async function disableIfAppGone(app: App, keys: string[], context: Context): Promise<void> {
  const stored = keys.filter((key) => isStoredKey(key) && key !== NO_KEY);
  if (stored.length === 0) return;
  try {
    if ((await lookAt(clientFor({ ...app, privateKey: NO_KEY }, context))) !== "gone") return;
    for (const key of stored) await (await disabling(app, key, context))?.();
  } catch (cause) {
    context.warn(`${app.resource}: the app's keys are left in the store. ${messageOf(cause)}`);
  }
}
