import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../declaration/user-error";
import type { App } from "../../github/app";
import { type AppKey, parsePrivateKey } from "../../github/keys";
import { KeyStoreError, StoredKeyUnusableError } from "../../key-stores/errors";
import {
  isKeptIn,
  isStoredKey,
  NO_KEY,
  parseReference,
  referenceTo,
  type StoredKey,
} from "../../key-stores/reference";
import { StepNotDoneError } from "../../steps/step";
import { ofSameApp } from "../guards/succession";
import {
  appIsGone,
  clientFor,
  lookOnce,
  lookWithKey,
  namesOf,
  proveKey,
  type Sighting,
} from "../shared/access";
import { checkKey, checkRotation } from "../shared/checks";
import type { Context } from "../shared/context";
import { deleteAppOrKeepKey } from "../shared/delete-app";
import { lastNames } from "../shared/last-names";
import { automatic, byStep, isUnknown, type Lifecycle, type PlannedChange } from "../shared/lifecycle";
import { isOverdue, timestamp, versionOf } from "../shared/rotation";
import { disableIfAppGone, keepInStore, newerInStore, requireOwnName } from "../shared/stored-keys";
import { whyNoRoom } from "./key-limit";
import { fingerprintsIn, type HeldKey, type PrivateKeyInputs, type PrivateKeyState } from "./model";
import { followStore, importKeys, planImport, remindOfSuppliedPem } from "./move";
import { newKeyStep, type ProvenKey } from "./new-key";
import { asRefused, tellOfUnwatched, withoutDeletedKeys } from "./old-keys";
import { askForKey, pendingKeyOf, planPendingKey, recoverKey, releasePendingKey } from "./pending-key";

export type { PrivateKeyInputs, PrivateKeyState, RetiringKey } from "./model";

type Reason = "supplied" | "revoked" | "unstored" | "moved" | "requested" | "overdue";

/** A key that GitHub accepts, as it arrived or as its store has it. */
interface NextKey {
  key: AppKey | StoredKey;
  app: App;
}

const PLANS: Record<Reason, PlannedChange> = {
  supplied: automatic("verify and publish the supplied private key"),
  revoked: byStep("make a new private key, because GitHub refuses the one in use"),
  unstored: byStep("make a new private key, because keyStore is gone and a store hands no key back"),
  moved: byStep("make a new private key, because keyStore changed, unless it has the one in use"),
  requested: byStep("make a new private key, because keyRotation.version changed"),
  overdue: byStep("make a new private key, because the one in use has reached keyRotation.every"),
};

/** The key in use and the ones being retired. `KeyRetirement` has the latter deleted. */
export const privateKey: Lifecycle<PrivateKeyInputs, PrivateKeyState> = {
  idOf: ({ appId }) => appId,
  succession: { follows: ofSameApp, required: true },

  check: ({ suppliedKey, rotation }) => [
    ...checkKey("privateKey", suppliedKey),
    ...checkRotation("keyRotation", rotation),
  ],

  async plan(state, inputs, context) {
    if (isUnknown(inputs.suppliedKey, inputs.rotation, inputs.keyStore)) return { changes: [], stale: true };
    const pending = pendingKeyOf(state, context);
    const reason = await reasonToRotate(state, inputs, context);
    const changes = [
      ...planImport(state, inputs),
      ...(pending ? [planPendingKey(pending)] : []),
      ...(reason && (reason === "supplied" || !pending?.privateKey) ? [PLANS[reason]] : []),
    ];
    const noRoom = reason && reason !== "supplied" && !pending && whyNoRoom(state);
    if (noRoom) context.warn(`${state.resource}: ${noRoom}`);
    if (changes.length === 0) remindOfSuppliedPem(inputs, context);
    return {
      changes,
      stale: state.retain !== inputs.retain || !isDeepStrictEqual(state.server, inputs.server),
    };
  },

  async create(inputs, context) {
    const { resource, server, appId, retain, rotation = {} } = inputs;
    const first: PrivateKeyState = {
      ...{ resource, server, appId, retain },
      ...inputs.initialNames,
      ...published(inputs.initialKey, context),
      retiring: [],
      suppliedFingerprint: "",
      version: versionOf(rotation),
    };
    const app = await proveKey(clientFor(first, context));
    return converge(afterSighting(first, app ?? "refused"), inputs, context);
  },

  async read(state, context) {
    releasePendingKey(state, context);
    const seen = await lookOnce(state, context);
    if (seen === "gone") return undefined;
    if (seen === "refused") {
      context.warn(
        `${state.resource}: GitHub refuses the key SHA256:${state.fingerprint}, so nothing else about the app could be refreshed. The next \`pulumi up\` replaces the key.`,
      );
    }
    return { state: await withoutDeletedKeys(afterSighting(state, seen), context) };
  },

  async update(olds, inputs, context) {
    // Earlier releases stored the key a second time, in this spelling.
    const { privateKeyPkcs8, ...kept } = olds as PrivateKeyState & { privateKeyPkcs8?: string };
    const { resource, server, retain } = inputs;
    const state = await followStore({ ...kept, resource, server, retain }, inputs);
    let seen: Sighting;
    try {
      seen = await lookWithKey(state, context);
    } catch (error) {
      return replaceUnusable(state, inputs, error, context);
    }
    if (seen === "gone") throw appIsGone(clientFor(state, context));
    const next = await converge(
      await withoutDeletedKeys(afterSighting(state, seen), context),
      inputs,
      context,
    );
    // The retired keys could not be asked about while no key worked.
    return seen === "refused" ? withoutDeletedKeys(next, context) : next;
  },

  async delete(state, context) {
    await deleteAppOrKeepKey(state, context);
    if (state.retain) return;
    const keys = [...state.retiring, state].map(({ privateKey }) => privateKey);
    await disableIfAppGone(state, keys, context);
  },
};

/** A rotation that the declaration or GitHub leaves no choice about. */
function needToRotate(state: PrivateKeyState, inputs: PrivateKeyInputs): Reason | undefined {
  const { suppliedKey, keyStore, rotation = {} } = inputs;
  // A supplied key that was acted on may stay in the config for good, through later rotations.
  const supplied = suppliedKey === undefined ? state.fingerprint : parsePrivateKey(suppliedKey).sha256;
  if (supplied !== state.fingerprint && supplied !== state.suppliedFingerprint) return "supplied";
  if (state.revoked) return "revoked";
  if (isStoredKey(state.privateKey) && !isKeptIn(state.privateKey, keyStore)) {
    return keyStore ? "moved" : "unstored";
  }
  return versionOf(rotation, state.version) === state.version ? undefined : "requested";
}

async function reasonToRotate(
  state: PrivateKeyState,
  inputs: PrivateKeyInputs,
  context: Context,
): Promise<Reason | undefined> {
  const need = needToRotate(state, inputs);
  if (need || !isOverdue(state.createdAt, inputs.rotation ?? {}, context.now())) return need;
  const step = await newKeyStep(state, fingerprintsIn(state), context);
  if (await context.steps.ready(step)) return "overdue";
  context.steps.postpone(step);
  context.warn(
    `${state.resource}: the private key dates from ${state.createdAt.slice(0, 10)} and is due for rotation. Finish the ticket in this log, run \`pulumi up\` with a person present, or set the secret github-app:privateKey to a new key.`,
  );
  return undefined;
}

/** A key that its store has lost, or a store that the app is leaving, must not block the key that replaces it. */
async function replaceUnusable(
  state: PrivateKeyState,
  inputs: PrivateKeyInputs,
  error: unknown,
  context: Context,
): Promise<PrivateKeyState> {
  const lost = error instanceof StoredKeyUnusableError;
  const leaving = error instanceof KeyStoreError && !isKeptIn(state.privateKey, inputs.keyStore);
  if (!(lost || leaving) || !needToRotate(state, inputs)) throw error;
  const next = await converge(state, inputs, context);
  if (!lost) return next;
  tellOfUnwatched(state, state, context);
  return { ...next, retiring: next.retiring.filter(({ fingerprint }) => fingerprint !== state.fingerprint) };
}

async function converge(
  olds: PrivateKeyState,
  inputs: PrivateKeyInputs,
  context: Context,
): Promise<PrivateKeyState> {
  const version = versionOf(inputs.rotation ?? {}, olds.version);
  const named = olds.revoked ? { ...olds, ...(await lastNames(olds, context)) } : olds;
  let state = await importKeys(named, inputs, context);
  const recovered = await recoverKey(state, context);
  if (recovered) state = { ...(await rotated(state, recovered, inputs, context)), version };

  const supplied = inputs.suppliedKey === undefined ? undefined : parsePrivateKey(inputs.suppliedKey);
  const acted = { ...state, suppliedFingerprint: supplied?.sha256 ?? state.suppliedFingerprint, version };
  const reason = await reasonToRotate(state, inputs, context);
  let next: NextKey | undefined;
  if (supplied && reason === "supplied") next = await prove(state, supplied, context);
  else if (reason) next = await obtain(state, inputs, reason, context);
  const result = next ? await rotated(acted, next, inputs, context) : acted;
  remindOfSuppliedPem(inputs, context);
  return result;
}

/** Undefined if the key was merely due, and the person let it be. */
async function obtain(
  state: PrivateKeyState,
  { keyStore }: PrivateKeyInputs,
  reason: Reason,
  context: Context,
): Promise<NextKey | undefined> {
  if (keyStore) {
    const held = { keyStore, known: fingerprintsIn(state) };
    const newer = await newerInStore(state, held, context);
    if (newer) {
      context.log(`${state.resource}: the store has a newer key than state, so no other is made.`);
      return newer;
    }
    // Nobody is to make a key that the store then cannot take.
    await requireOwnName(state, held, context);
  }
  const noRoom = whyNoRoom(state);
  if (noRoom && reason !== "overdue") throw new UserError(noRoom);
  if (noRoom) return undefined;
  try {
    return await askForKey(state, context);
  } catch (error) {
    if (!(error instanceof StepNotDoneError && reason === "overdue")) throw error;
    context.warn(
      `${state.resource}: the private key is still due for rotation. The next \`pulumi up\` asks again.`,
    );
    return undefined;
  }
}

async function prove(state: PrivateKeyState, key: AppKey, context: Context): Promise<ProvenKey> {
  const app = await proveKey(clientFor({ ...state, privateKey: key.pkcs1 }, context));
  if (app) return { key, app };
  throw new UserError(
    `GitHub refuses the supplied key SHA256:${key.sha256} for ${state.name}, so it was not published. It may belong to another app or host. Set the secret github-app:privateKey to a key that this app's settings list, or remove it.`,
  );
}

async function rotated(
  state: PrivateKeyState,
  { key, app }: NextKey,
  { keyStore }: PrivateKeyInputs,
  context: Context,
): Promise<PrivateKeyState> {
  const known = fingerprintsIn(state);
  let kept: string;
  if ("kind" in key) kept = referenceTo(key);
  else if (keyStore) kept = await keepInStore(state, { key, keyStore, known, inUse: true }, context);
  else kept = key.pkcs1;
  const { privateKey, fingerprint, sha1Fingerprint } = state;
  const outgoing = { privateKey, fingerprint, sha1Fingerprint, retiredAt: timestamp(context.now()) };
  const earlier = state.retiring.filter((each) => each.fingerprint !== key.sha256);
  const retired = privateKey === NO_KEY ? [] : state.revoked ? asRefused(outgoing) : [outgoing];
  context.log(`${state.resource}: published the key SHA256:${key.sha256}.`);
  return { ...state, ...namesOf(app), ...published(kept, context), retiring: [...earlier, ...retired] };
}

function published(key: string, context: Context): HeldKey & { createdAt: string; revoked: false } {
  const since = { createdAt: timestamp(context.now()), revoked: false as const };
  if (key === NO_KEY) return { privateKey: key, fingerprint: "", sha1Fingerprint: "", ...since };
  const { sha256, sha1, pkcs1 } = isStoredKey(key)
    ? { ...parseReference(key), pkcs1: key }
    : parsePrivateKey(key);
  return { privateKey: pkcs1, fingerprint: sha256, sha1Fingerprint: sha1, ...since };
}

function afterSighting(state: PrivateKeyState, seen: Exclude<Sighting, "gone">): PrivateKeyState {
  return seen === "refused" ? { ...state, revoked: true } : { ...state, ...namesOf(seen), revoked: false };
}
