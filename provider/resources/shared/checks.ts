import { checkManifest } from "../../declaration/check";
import { isDuration } from "../../declaration/duration";
import type { Manifest } from "../../declaration/manifest";
import { error, type Problem } from "../../declaration/problem";
import type { OwnerType } from "../../declaration/target";
import { UserError } from "../../declaration/user-error";
import { isRecord } from "../../declaration/values";
import { readPrivateKey } from "../../github/keys";
import { isStoredKey } from "../../key-stores/reference";
import { type Common, targetOf } from "./access";
import { isUnknown } from "./lifecycle";
import type { Rotation } from "./rotation";

/** An owner as declared. Without a type, GitHub is asked. */
export interface DeclaredOwner {
  login: string;
  type?: OwnerType;
}

export interface Declaration extends Common {
  manifest: Manifest;
  owner?: DeclaredOwner;
  allowUnlisted?: string[];
  /** The manifest's keys whose values are secret, which no ticket may carry. */
  secretKeys?: string[];
}

/** Everything that GitHub would refuse, as far as the inputs are known. `elsewhere` are paths to pass over. */
export function checkDeclaration(inputs: Declaration, elsewhere: string[]): Problem[] {
  const { manifest, owner, allowUnlisted } = inputs;
  if (typeof manifest === "string" && isUnknown(manifest)) return [];
  return checkManifest(manifest, {
    // GHES refuses the least, so nothing is reported that the real host might take.
    target: targetOf(inputs) ?? { kind: "ghes" },
    owner: owner?.type && { type: owner.type, login: owner.login },
    allowUnlisted,
    complete: true,
    unresolved: [...elsewhere, ...unknownPaths(manifest)],
  }).filter(({ severity }) => severity === "error" || targetOf(inputs));
}

function unknownPaths(value: unknown, prefix = ""): string[] {
  return Object.entries(isRecord(value) ? value : {}).flatMap(([key, item]) => {
    if (isRecord(item)) return unknownPaths(item, `${prefix}${key}.`);
    return isUnknown(item) ? [prefix + key] : [];
  });
}

export function checkKey(path: string, key: string | undefined): Problem[] {
  if (key === undefined || isUnknown(key)) return [];
  if (isStoredKey(key)) {
    return [error(path, "This names a key in a store. Remove it, and declare that store as keyStore.")];
  }
  try {
    readPrivateKey(key);
    return [];
  } catch (cause) {
    if (!(cause instanceof UserError)) throw cause;
    return [error(path, cause.message)];
  }
}

export function checkRotation(path: string, rotation: Rotation = {}): Problem[] {
  if (isUnknown(rotation)) return [];
  return Object.entries(rotation).flatMap(([key, value]) => {
    if (key === "version") return [];
    if (key !== "every" && key !== "overlap") {
      return [error(`${path}.${key}`, "Not a setting. Use every, overlap or version.")];
    }
    return isDuration(value)
      ? []
      : [error(`${path}.${key}`, 'Must be a duration, such as "90 days" or "2h".')];
  });
}
