import { isDeepStrictEqual } from "node:util";
import type { HostKind, Owner, Target } from "../../declaration/target";
import { UserError } from "../../declaration/user-error";
import { type App, getApp, ownerOf } from "../../github/app";
import { type AppClient, createAppClient } from "../../github/app-client";
import { isAppGone, isKeyRefused } from "../../github/errors";
import { type Host, parseHost } from "../../github/hosts";
import { type AppPages, appPages } from "../../github/pages";
import { IF_LOST, StoredKeyUnusableError } from "../../key-stores/errors";
import { openStore } from "../../key-stores/open";
import {
  describeStore,
  isStoredKey,
  NO_KEY,
  parseReference,
  referenceTo,
  type StoredKey,
} from "../../key-stores/reference";
import { subjectOf } from "../../steps/subject";
import type { Context } from "./context";
import { isUnknown } from "./lifecycle";

/** The GitHub that a resource is on, as the user spelled it. */
export interface Server {
  host: string;
  kind?: HostKind;
  ghesVersion?: string;
  /** PEM text, not a path, so that state works on any machine. */
  ca?: string;
}

/** What every resource has. */
export interface Common {
  /** The app's name in the program, for messages and for `github-app:apps.<name>`. */
  resource: string;
  server: Server;
}

/** What it takes to act as an app. */
export interface Access extends Common {
  appId: string;
  /** A PEM, or the reference to a key in a store. */
  privateKey: string;
}

export function accessOf({ resource, server, appId, privateKey }: Access): Access {
  return { resource, server, appId, privateKey };
}

export function accessChanged(state: Access, inputs: Access): boolean {
  return state.privateKey !== inputs.privateKey || !isDeepStrictEqual(state.server, inputs.server);
}

export function hostOf({ server }: Pick<Common, "server">): Host {
  return parseHost(server.host, server.kind);
}

/** Undefined while the host is not known. */
export function targetOf({ server }: Pick<Common, "server">): Target | undefined {
  return isUnknown(server) ? undefined : { kind: hostOf({ server }).kind, ghesVersion: server.ghesVersion };
}

/** Host plus id: the one thing about an app that never changes. */
export function identityOf(app: Pick<Access, "server" | "appId">): string {
  return `${hostOf(app).web} ${app.appId}`;
}

/** One client a key and run, so that a run signs one JWT for all of an app's resources. */
export function clientFor(
  access: Access,
  { transport, memory }: Pick<Context, "transport"> & Partial<Pick<Context, "memory">>,
): KeyedClient {
  const { appId, privateKey, server } = access;
  const slot = `client ${JSON.stringify([server.host, server.kind, server.ca, appId, privateKey])}`;
  const client = (memory?.get(slot) as KeyedClient | undefined) ?? {
    ...createAppClient({ host: hostOf(access), appId, privateKey, transport: transport(server.ca) }),
    storedKey: isStoredKey(privateKey) && privateKey !== NO_KEY ? parseReference(privateKey) : undefined,
  };
  memory?.set(slot, client);
  return client;
}

type KeyedClient = AppClient & { storedKey?: StoredKey };

/** How steps name an app, and where they send the person. */
export interface Whereabouts {
  subject: string;
  name: string;
  slug: string;
  pages: AppPages;
}

/** The part of an app's identity that a rename or a transfer changes. */
export interface Names {
  name: string;
  slug: string;
  account: Owner;
}

export function namesOf(app: App): Names {
  return { name: app.name, slug: app.slug, account: ownerOf(app) };
}

export function whereabouts(common: Common, { name, slug, account }: Names): Whereabouts {
  const host = hostOf(common);
  return { subject: subjectOf(name, host), name, slug, pages: appPages(host, account, slug) };
}

/** The app, or which of GitHub's two definite answers came in its place. Any other failure is thrown. */
export type Sighting = App | "refused" | "gone";

export async function lookAt(client: KeyedClient): Promise<Sighting> {
  try {
    return await getApp(client);
  } catch (error) {
    if (isAppGone(error)) return "gone";
    if (!isKeyRefused(error)) throw error;
  }
  // Another server, or a name that was deleted and taken again, signs with some other key and draws the same 401.
  const key = client.storedKey;
  if (key && (await openStore(key).standingOf(key)) === "missing") {
    throw new StoredKeyUnusableError(
      `The key store ${describeStore(key)} signs with another key than SHA256:${key.sha256}. Check its address and namespace. ${IF_LOST}`,
    );
  }
  return "refused";
}

/**
 * `lookAt` with the key that a resource holds. A store disables a key only after GitHub refuses it, so state that
 * is older than a rotation counts as holding a refused key, if the store's newest one works.
 */
export async function lookWithKey(access: Access, context: Context): Promise<Sighting> {
  const client = clientFor(access, context);
  try {
    return await lookAt(client);
  } catch (error) {
    const key = client.storedKey;
    if (!key || !(error instanceof StoredKeyUnusableError)) throw error;
    const store = openStore(key);
    const newest = (await store.standingOf(key)) === "disabled" && (await store.inUse());
    if (!newest || newest.version === key.version) throw error;
    const seen = await lookOnce({ ...access, privateKey: referenceTo(newest) }, context);
    if (seen === "refused") throw error;
    return seen === "gone" ? seen : "refused";
  }
}

/** Whether GitHub accepts a key that may be an old one, which its store has disabled by now. */
export async function stillWorks(access: Access, context: Context): Promise<boolean> {
  try {
    return typeof (await lookAt(clientFor(access, context))) === "object";
  } catch (error) {
    if (error instanceof StoredKeyUnusableError) return false;
    throw error;
  }
}

/** `lookWithKey` for a refresh, where all of an app's resources ask the same question. */
export function lookOnce(access: Access, context: Context): Promise<Sighting> {
  const key = `sighting ${identityOf(access)} ${access.privateKey}`;
  if (!context.memory.has(key)) context.memory.set(key, lookWithKey(access, context));
  return context.memory.get(key) as Promise<Sighting>;
}

/**
 * Does the work as with a deleted key, if the store has disabled or dropped this one. An update that fails half way
 * leaves such a key with the resources that it did not reach. `PrivateKey` reports what is wrong with the key in use.
 */
export async function evenIfUnusable<State extends Access, T>(
  state: State,
  work: (state: State) => Promise<T>,
): Promise<T> {
  try {
    return await work(state);
  } catch (error) {
    if (error instanceof StoredKeyUnusableError) return work({ ...state, privateKey: NO_KEY });
    throw error;
  }
}

/** `lookOnce` for a resource that holds only a copy of the key. */
export function lookWithCopy(access: Access, context: Context): Promise<Sighting> {
  return evenIfUnusable(access, (each) => lookOnce(each, context));
}

/** The app, or an error that says how to get the stack back on its feet. */
export async function requireApp(client: AppClient): Promise<App> {
  const seen = await lookAt(client);
  if (typeof seen === "object") return seen;
  throw seen === "gone" ? appIsGone(client) : keyIsRefused(client);
}

export function appIsGone({ host, appId }: Pick<AppClient, "host" | "appId">): UserError {
  return new UserError(
    `${host.web} has no app with the id ${appId}. Check the host and the id. If the app was deleted, \`pulumi up --refresh\` registers a new one, once github-app:appId and github-app:privateKey are unset.`,
  );
}

export function keyIsRefused({ host, appId }: Pick<AppClient, "host" | "appId">): UserError {
  return new UserError(
    `${host.web} refuses the private key of app ${appId}, so it was probably deleted there. Run \`pulumi up --refresh\` to replace it, or set the secret github-app:privateKey to a key that works.`,
  );
}

/** GitHub refuses a new key for a few seconds, so a refusal counts only when it lasts. */
const NEW_KEY_WAITS_MS = [500, 1000, 2000, 3000];

/** The app, if the client's key is one of that app's on that host. */
export async function proveKey(client: AppClient): Promise<App | undefined> {
  let seen = await lookAt(client);
  for (const wait of NEW_KEY_WAITS_MS) {
    if (seen !== "refused") break;
    await client.transport.sleep(wait);
    seen = await lookAt(client);
  }
  if (seen === "gone") throw appIsGone(client);
  return seen === "refused" ? undefined : seen;
}
