import { isRecord } from "../provider/declaration/values";
import { specialSecretSig, specialSigKey } from "@pulumi/pulumi/runtime";
import { asSecret } from "../provider/runtime/secret-marks";
import type { Properties } from "../provider/runtime/state-format";

// The engine unwraps secrets for the dynamic provider, and marks its answers. A plugin must do both itself.

const isSecret = (value: unknown): value is { value: unknown } =>
  isRecord(value) && value[specialSigKey] === specialSecretSig;

function partsOf(value: unknown): unknown[] {
  return typeof value === "object" && value !== null ? Object.values(value) : [];
}

const holdsSecret = (value: unknown): boolean => isSecret(value) || partsOf(value).some(holdsSecret);

function mapValues(record: Properties, change: (value: unknown, key: string) => unknown): Properties {
  return Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) =>
      value === undefined ? [] : [[key, change(value, key)]],
    ),
  );
}

function bare(value: unknown): unknown {
  if (isSecret(value)) return bare(value.value);
  if (Array.isArray(value)) return value.map(bare);
  return isRecord(value) ? unwrapSecrets(value) : value;
}

export function unwrapSecrets(properties: Properties): Properties {
  return mapValues(properties, bare);
}

/** The engine's rule: a value is secret if the one of its name in `given` is or holds a secret. */
export function markSecrets(answer: Properties, given: Properties): Properties {
  return mapValues(answer, (value, key) => {
    const model = given[key];
    if (isRecord(value) && isRecord(model) && !isSecret(model)) return markSecrets(value, model);
    return holdsSecret(model) ? asSecret(value) : value;
  });
}

/** A refresh is not shown the old inputs. So an input that state has under another name is judged by its text. */
export function markRefreshedInputs(inputs: Properties, state: Properties): Properties {
  const texts = (value: unknown): unknown[] =>
    typeof value === "string" ? [value].filter(Boolean) : partsOf(value).flatMap(texts);
  const hidden = (value: unknown): unknown[] =>
    isSecret(value) ? texts(bare(value)) : partsOf(value).flatMap(hidden);
  const secrets = new Set(hidden(state));
  return mapValues(markSecrets(inputs, state), (value, key) =>
    !(key in state) && texts(value).some((text) => secrets.has(text)) ? asSecret(value) : value,
  );
}
