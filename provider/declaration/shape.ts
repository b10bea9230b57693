import type * as z from "zod/mini";
import { permissionInfo } from "./catalog/permissions";
import type { Level, Manifest } from "./manifest";
import { HOOK_KEYS, levelSchema, MANIFEST_KEYS } from "./manifest-schema";
import { error, type Problem } from "./problem";
import { either } from "./text";
import { isRecord } from "./values";

/** A key that no manifest has. */
export interface Stray {
  path: string;
  key: string;
  value: unknown;
  /** The keys that are allowed in its place. */
  allowed: string[];
}

export interface Shaped {
  /** Every part of the input that has the right type. */
  manifest: Manifest;
  problems: Problem[];
  strays: Stray[];
}

/** Sorts any mapping into what is a well-typed manifest and what is not. A null counts as absent. */
export function shapeManifest(input: Record<string, unknown>): Shaped {
  const problems: Problem[] = [];
  const strays: Stray[] = [];

  function take(schemas: Record<string, z.ZodMiniType>, from: Record<string, unknown>, prefix = ""): object {
    const taken: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(from)) {
      const path = prefix + key;
      const schema = Object.hasOwn(schemas, key) ? schemas[key] : undefined;
      if (value === undefined || value === null) continue;
      if (!schema) strays.push({ path, key, value, allowed: Object.keys(schemas) });
      else if (path === "hook_attributes" && isRecord(value)) taken[key] = take(HOOK_KEYS, value, `${path}.`);
      else if (path === "default_permissions" && isRecord(value)) taken[key] = takeLevels(value, problems);
      else {
        const result = schema.safeParse(value);
        if (result.success) taken[key] = result.data;
        for (const issue of result.error?.issues ?? []) {
          problems.push(error([path, ...issue.path].join("."), issue.message));
        }
      }
    }
    return taken;
  }

  return { manifest: take(MANIFEST_KEYS, input), problems, strays };
}

function takeLevels(permissions: Record<string, unknown>, problems: Problem[]): Record<string, Level> {
  const levels: [string, Level][] = [];
  for (const [name, value] of Object.entries(permissions)) {
    const level = levelSchema.safeParse(value);
    if (level.success) levels.push([name, level.data]);
    else problems.push(error(`default_permissions.${name}`, explainLevel(name, value)));
  }
  return Object.fromEntries(levels);
}

/** The value is never repeated: a line indented one step too far may hold a secret. */
function explainLevel(name: string, value: unknown): string {
  const offered = permissionInfo(name)?.levels ?? levelSchema.options;
  const cause = `The level must be exactly ${either(offered)}.`;
  const words = wordsOf(value);
  if (value === false || /^(none|no.access)$/.test(words))
    return `${cause} For no access, remove the permission.`;
  const meant = offered.findLast((level) => words.includes(level));
  if (!meant) return cause;
  return `${cause} Did you mean "${meant}"?${meant === "read" ? "" : " It includes read."}`;
}

/** People write levels as `Read & write`, `[read, write]` or `{ read: true }`. */
function wordsOf(value: unknown): string {
  const parts: unknown[] = isRecord(value)
    ? Object.keys(value).filter((key) => value[key] === true)
    : [value].flat();
  return parts
    .filter((part) => typeof part === "string")
    .join(" ")
    .toLowerCase();
}
