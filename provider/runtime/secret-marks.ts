import { isRecord } from "../declaration/values";
import { isStoredKey } from "../key-stores/reference";
import type { Properties } from "./state-format";

/** The key by which Pulumi marks an object as standing for a special value, such as a secret. */
export const SIGNATURE = "4dabf18193072939515e22adb298388d";
const SECRET = "1b47061264138c4ac30d75fd1eb44270";

export const asSecret = (value: unknown): unknown => ({ [SIGNATURE]: SECRET, value });

/**
 * The outputs that the provider itself makes secret, whenever one holds a credential. With a key store most hold
 * nothing, or only a key's name, and the engine encrypts every secret again at each checkpoint.
 */
export const MARKED_OUTPUTS = ["privateKey", "retiring", "clientSecret", "webhookSecret", "fallback"];

function isHarmless(name: string, value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  return value === "" || (name === "privateKey" && isStoredKey(value));
}

function marked(outputs: Properties): Properties {
  const entries = Object.entries(outputs).map(([name, value]) =>
    MARKED_OUTPUTS.includes(name) && !isHarmless(name, value) ? [name, asSecret(value)] : [name, value],
  );
  return Object.fromEntries(entries) as Properties;
}

async function withMarks<Result extends { outs: Properties }>(call: Promise<Result>): Promise<Result> {
  try {
    const result = await call;
    return { ...result, outs: marked(result.outs) };
  } catch (error) {
    // A call that fails half way carries the state to save in its error.
    const failure = error as { properties?: unknown };
    if (isRecord(failure.properties)) failure.properties = marked(failure.properties);
    throw error;
  }
}

interface Writes {
  create(inputs: Properties): Promise<{ outs: Properties }>;
  update(id: string, olds: Properties, news: Properties): Promise<{ outs: Properties }>;
}

/** A refresh needs no marks: it finds no credential, and the engine keeps secret what was secret. */
export function marking<Provider extends Writes>(provider: Provider): Provider {
  return {
    ...provider,
    create: (inputs) => withMarks(provider.create(inputs)),
    update: (id, olds, news) => withMarks(provider.update(id, olds, news)),
  };
}
