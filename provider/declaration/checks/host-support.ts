import { CHECKED_GHES_VERSIONS, type GhesSupport } from "../catalog/entry";
import type { Target } from "../target";

const NEWEST_CHECKED = CHECKED_GHES_VERSIONS.at(-1) ?? "";

export function isOlder(version: string, than: string): boolean {
  const rank = (text: string): number => {
    const [major = 0, minor = 0] = text.split(".").map(Number);
    return major * 1000 + minor;
  };
  return rank(version) < rank(than);
}

/** Says why a GHES may not take a name. It is `certain` only for a version whose API description was read. */
export function ghesGap(
  support: GhesSupport | undefined,
  { kind, ghesVersion = NEWEST_CHECKED }: Target,
): { host: string; since: string; certain: boolean } | undefined {
  if (kind !== "ghes" || support === undefined) return undefined;
  const host = `GHES ${ghesVersion}`;
  if (support === "unsure") return { host, since: "", certain: false };
  if (support === "none") return { host, since: "", certain: !isOlder(NEWEST_CHECKED, ghesVersion) };
  if (!isOlder(ghesVersion, support)) return undefined;
  const lacking = CHECKED_GHES_VERSIONS.filter((version) => isOlder(version, support));
  return {
    host,
    since: ` (GHES ${support} has it)`,
    certain: lacking.some((version) => !isOlder(version, ghesVersion)),
  };
}

export function howToOmit(key: "omitPermissions" | "omitEvents", name: string): string {
  return `To leave it out of this stack alone, add ${name} to github-app:${key} in the stack's config.`;
}
