import { setImmediate as nextTurn } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import type { ResourceKind } from "../provider";
import { isRecord } from "../provider/declaration/values";
import { FORESEEN_KINDS, type Foreseen } from "../provider/resources/foresight/program";

// The engine never shows a provider the resources that wait for a failed one. So that one ticket can list their
// steps too, an app's `Registration`, which waits for none of them, carries what the program declares of them.

type Inputs = Record<string, unknown>;

/** By the app's `server`, which is one object for all of an app's resources. */
const declared = new WeakMap<object, Foreseen[]>();

/** These come from the app or are credentials, and no step depends on them. */
const LEFT_OUT = new Set(
  "resource server appId privateKey registered retain revision secret secretKeys urlIsSecret adopted appAdopted token".split(
    " ",
  ),
);

/** Notes a resource's inputs as they go to the engine, and gives a `Registration` those of the app's others. */
export function withAhead(kind: ResourceKind, server: unknown, inputs: Inputs): Inputs {
  if (!isRecord(server)) return inputs;
  if (kind === "Registration") return { ...inputs, ahead: declaredInThisTurn(server) };
  const own = Object.entries(inputs).filter(
    ([key, value]) => !LEFT_OUT.has(key) && !(key === "webhookUrl" && isPending(value)),
  );
  // A value that is still to come may wait for the app itself, and may be a secret.
  if (FORESEEN_KINDS.includes(kind) && !own.some(([, value]) => isPending(value)))
    declared.set(server, [...(declared.get(server) ?? []), { kind, inputs: Object.fromEntries(own) }]);
  return inputs;
}

async function declaredInThisTurn(server: object): Promise<string | undefined> {
  await nextTurn();
  return declared.has(server) ? JSON.stringify(declared.get(server)) : undefined;
}

export function isPending(value: unknown): boolean {
  if (pulumi.Output.isInstance(value) || value instanceof Promise) return true;
  return typeof value === "object" && value !== null && Object.values(value).some(isPending);
}
