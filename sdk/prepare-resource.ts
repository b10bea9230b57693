import type { ResourceKind } from "../provider";
import { defined } from "../provider/declaration/values";
import { MARKED_OUTPUTS } from "../provider/runtime/secret-marks";
import { withAhead } from "./ahead";
import { hostingOf } from "./hosting";
import { policyInput } from "./policy";
import { isOwnProviderInReach, requireProviderInReach } from "./provider-reach";
import { keepConfigSecret } from "./secret-config";

/** The `server` of each app that has a key store, which is one object for all of an app's resources. */
const withStore = new WeakSet<object>();

/** What the project and the stack add to every resource: the policy, and the outputs that the engine is to encrypt. */
export function prepareResource(
  kind: ResourceKind,
  given: Record<string, unknown>,
  secrets: string[],
): { inputs: Record<string, unknown>; secretOutputs: string[] } {
  if ("__provider" in hostingOf(kind).inputs) requireProviderInReach();
  const { inputs, outputs } = keepConfigSecret(kind, given);
  const policy = policyInput(kind, String(given.resource));
  if (given.keyStore) withStore.add(given.server as object);
  const marked = withStore.has(given.server as object) && isOwnProviderInReach() ? MARKED_OUTPUTS : [];
  return {
    inputs: withAhead(kind, given.server, { ...inputs, ...defined({ policy }) }),
    secretOutputs: [...secrets.filter((name) => !marked.includes(name)), ...outputs],
  };
}
