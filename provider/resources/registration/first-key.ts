import type { KeyStore } from "../../declaration/key-store";
import { UserError } from "../../declaration/user-error";
import { parsePrivateKey } from "../../github/keys";
import { openStore } from "../../key-stores/open";
import { describeStore, isKeptIn, isStoredKey, NO_KEY, referenceTo } from "../../key-stores/reference";
import { type Access, clientFor, proveKey } from "../shared/access";
import type { Context } from "../shared/context";
import { findIn, keepInStore } from "../shared/stored-keys";

type Holder = Access & { keyStore?: KeyStore };

/** The state with its key in the declared store, if there is one. An old PEM that GitHub refuses is not imported. */
export async function withStoredKey<State extends Holder>(
  state: State,
  context: Context,
  { isNew = false } = {},
): Promise<State> {
  const { keyStore, privateKey } = state;
  if (!keyStore || isKeptIn(privateKey, keyStore)) return state;
  if (isStoredKey(privateKey))
    return { ...state, privateKey: (await findIn(keyStore, privateKey)) ?? privateKey };
  const key = parsePrivateKey(privateKey);
  if (!isNew && !(await proveKey(clientFor(state, context)))) {
    // An interrupted run may have imported it, and only this key shows that the store's name is the app's.
    const imported = await openStore(keyStore).find(key.sha256);
    return { ...state, privateKey: imported ? referenceTo(imported) : NO_KEY };
  }
  return { ...state, privateKey: await keepInStore(state, { key, keyStore }, context) };
}

/** A store that is no longer declared is not asked, so a first key that is there counts as a dead one. */
export function withFirstKey<State extends Holder>(state: State): State {
  const left = isStoredKey(state.privateKey) && !isKeptIn(state.privateKey, state.keyStore);
  return left ? { ...state, privateKey: NO_KEY } : state;
}

/** The key to adopt an app with: the one that was given, or else the one that the store has. */
export async function adoptionKey(inputs: {
  privateKey?: string;
  keyStore?: KeyStore;
}): Promise<{ privateKey: string; sha256: string }> {
  if (inputs.privateKey !== undefined || !inputs.keyStore) {
    const { pkcs1, sha256 } = parsePrivateKey(inputs.privateKey ?? "");
    return { privateKey: pkcs1, sha256 };
  }
  const stored = await openStore(inputs.keyStore).inUse();
  if (stored) return { privateKey: referenceTo(stored), sha256: stored.sha256 };
  throw new UserError(
    `Adopting an app takes one of its private keys, and ${describeStore(inputs.keyStore)} has none. Run \`pulumi config set --secret github-app:privateKey < key.pem\`.`,
  );
}
