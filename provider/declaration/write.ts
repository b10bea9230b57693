import { stringify } from "yaml";
import type { Manifest } from "./manifest";
import { MANIFEST_KEYS } from "./manifest-schema";
import { printable } from "./text";

/** YAML that Probot reads. Each line of `headerComment` becomes a comment above it. */
export function formatManifest(manifest: Manifest, headerComment?: string): string {
  const keys = Object.keys(MANIFEST_KEYS) as (keyof Manifest)[];
  const ordered = Object.fromEntries(keys.map((key) => [key, manifest[key]]));
  // `compat` quotes words such as `no`, which YAML 1.1 readers take for booleans.
  const body = stringify(ordered, { lineWidth: 0, compat: "yaml-1.1" });
  if (headerComment === undefined) return body;
  const comments = headerComment.split(/\r?\n/).map((line) => `# ${printable(line)}`.trimEnd());
  return `${comments.join("\n")}\n\n${body}`;
}
