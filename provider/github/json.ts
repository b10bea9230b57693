import { isRecord } from "../declaration/values";

// An unescaped quote after a letter can only close a string, so this never matches inside one.
const NUMERIC_ID = /(["_]id"\s*:\s*)(\d+)(?=\s*[,}])/g;

/**
 * Parses GitHub's JSON with every `id` and `*_id` as a string, or gives undefined for other text.
 * Delivery ids exceed 2^53. Quoting them first is several times faster than a reviver.
 */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(NUMERIC_ID, '$1"$2"'));
  } catch {
    // The parser's message quotes the text, which may hold a credential.
    return undefined;
  }
}

/** Writes a bigint as a bare number, which is how GitHub wants ids back. */
export function stringifyJson(value: unknown): string {
  const json = JSON as JSON & { rawJSON(text: string): unknown };
  return JSON.stringify(value, (_key, item: unknown) =>
    typeof item === "bigint" ? json.rawJSON(String(item)) : item,
  );
}

/** An object with an id, which is as far as a reply is checked: GitHub's fields differ by version. */
export function hasId(value: unknown): value is { id: string } {
  return isRecord(value) && typeof value.id === "string";
}
