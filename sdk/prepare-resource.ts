import type { ResourceKind } from "../provider";
import type { KeyStore } from "../provider/declaration/key-store";
import { defined } from "../provider/declaration/values";
import { MARKED_OUTPUTS } from "../provider/runtime/secret-marks";
import { isPending, withAhead } from "./ahead";
import { hostingOf } from "./hosting";
import { policyInput } from "./policy";
import { isOwnProviderInReach, requireProviderInReach } from "./provider-reach";
import { keepConfigSecret } from "./secret-config";

/** The `server` of each app that has a key store, which is one object for all of an app's resources. */
const withStore = new WeakSet<object>();

/** A setting that is still to come may be a secret, and then so is the name of a key in that store. */
export function noteStore(server: object, keyStore: KeyStore | undefined): void {
  if (keyStore && !isPending(keyStore)) withStore.add(server);
}

/** What the project and the stack add to every resource: the policy, and the outputs that the engine is to encrypt. */
export function prepareResource(
  kind: ResourceKind,
  given: Record<string, unknown>,
  secrets: string[],
): { inputs: Record<string, unknown>; secretOutputs: string[] } {
  if ("__provider" in hostingOf(kind).inputs) requireProviderInReach();
  const { inputs, outputs } = keepConfigSecret(kind, given);
  const policy = policyInput(kind, String(given.resource));
  const marked = withStore.has(given.server as object) && isOwnProviderInReach() ? MARKED_OUTPUTS : [];
  return {
    inputs: withAhead(kind, given.server, { ...inputs, ...defined({ policy }) }),
    secretOutputs: [...secrets.filter((name) => !marked.includes(name)), ...outputs],
  };
}
