import type { CheckOptions, Context } from "./checks/context";
import { checkEvents } from "./checks/events";
import { checkName, checkOwner } from "./checks/identity";
import { checkPermissions } from "./checks/permissions";
import { checkUrls } from "./checks/urls";
import { error, type Problem } from "./problem";
import { shapeManifest, type Stray } from "./shape";
import { didYouMean } from "./suggest";
import { quote } from "./text";
import { defined, isRecord } from "./values";

export type { CheckOptions };

/** A stray key gets this far only from a program, which knows the keys by these names. */
const PROGRAM_KEYS = [
  "permissions",
  "events",
  "webhook",
  "callbackUrls",
  "setupUrl",
  "setupOnUpdate",
  "requestOauthOnInstall",
];

/** Finds everything that GitHub would refuse in a manifest, and what it may. Takes any value. */
export function checkManifest(input: unknown, options: CheckOptions = {}): Problem[] {
  if (!isRecord(input))
    return [error("", "The manifest must be an object. To read a file, use loadManifest().")];
  const { manifest, problems, strays } = shapeManifest(input);
  const context: Context = {
    target: { kind: "github.com" },
    allowUnlisted: [],
    complete: false,
    offline: false,
    unresolved: [],
    ...defined(options),
  };

  // What follows from a value of the wrong type, such as an event without its permission, is noise.
  const unknowable = [...context.unresolved, ...problems.map(({ path }) => path)];
  const findings = [
    ...checkName(manifest, context),
    ...checkOwner(context),
    ...checkUrls(manifest, context),
    ...checkPermissions(manifest, context),
    ...checkEvents(manifest, { ...context, unresolved: unknowable }),
  ];
  return [
    ...outside(context.unresolved, [...strays.map(refuseStray), ...problems]),
    ...outside(unknowable, findings),
  ];
}

function outside(paths: readonly string[], problems: Problem[]): Problem[] {
  const skipped = new Set(paths);
  return problems.filter(({ path }) => !skipped.has(path) && !skipped.has(path.split(".")[0] ?? ""));
}

function refuseStray({ path, key, allowed }: Stray): Problem {
  const hint = didYouMean(key, path === key ? [...PROGRAM_KEYS, ...allowed] : allowed);
  return error(path, `GitHub does not permit the key ${quote(key)}.${hint || " Remove it."}`);
}
