import { existsSync } from "node:fs";
import path from "node:path";
import type { Manifest } from "./manifest";
import { normalizeDescription } from "./normalize";
import { error } from "./problem";
import { readBytes } from "./read/file";
import { readDeclaration } from "./read/index";
import { manifestOrThrow, type Reading } from "./read/reading";
import { revisionOf, sharedPart } from "./revision";
import { printable } from "./text";
import { sortedByKey, sortedSet } from "./values";
import { formatManifest } from "./write";

const FORMAT = 1;

/** `app.yml` and `prod` give `app.prod.lock.yml`. The stack may be fully qualified. */
export function lockPathFor(manifestPath: string, stack: string): string {
  const { dir, name } = path.parse(manifestPath);
  return path.join(dir, `${name}.${stack.split("/").at(-1)}.lock.yml`);
}

/** `from` is the stack that the revision was taken from. */
export function formatLock({ shared, from }: { shared: Manifest; from: string }): string {
  const manifest: Manifest = {
    ...sharedPart(shared),
    description: normalizeDescription(shared.description) || undefined,
    public: shared.public ?? false,
    default_permissions: sortedByKey(shared.default_permissions ?? {}),
    default_events: sortedSet(shared.default_events ?? []),
  };
  const header = [
    `pulumi-github-app lock, format ${FORMAT}`,
    `Revision ${revisionOf(shared)}, promoted from ${printable(from)}.`,
    "The stack deploys this in place of the manifest's shared settings. Revert the file to roll back.",
  ];
  return formatManifest(manifest, header.join("\n"));
}

export function parseLock(bytes: Uint8Array): Reading {
  const reading = readDeclaration(bytes);
  const format = Number(/^# *pulumi-github-app lock, format (\d+)/m.exec(reading.text)?.[1] ?? FORMAT);
  if (format > FORMAT) {
    const message = `This lock has format ${format}, and this release reads format ${FORMAT}. Upgrade pulumi-github-app.`;
    return { ...reading, manifest: undefined, problems: [error("", message)] };
  }
  if (!reading.manifest) return reading;

  const shared = sharedPart(reading.manifest);
  const misplaced = Object.keys(reading.manifest)
    .filter((key) => !(key in shared))
    .map((key) => ({
      ...error(key, "A lock holds only what all stacks share. Move this to the stack's config."),
      line: reading.lineOf(key),
    }));
  return { ...reading, manifest: shared, problems: [...reading.problems, ...misplaced] };
}

/** The shared settings that a lock file pins, or nothing if there is no such file. */
export function readLock(file: string): Manifest | undefined {
  return existsSync(file) ? manifestOrThrow(parseLock(readBytes(file)), file) : undefined;
}
