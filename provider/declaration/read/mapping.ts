import type { Manifest } from "../manifest";
import { error, isError, type Problem, warning } from "../problem";
import { shapeManifest } from "../shape";
import { quote } from "../text";
import { isRecord } from "../values";
import { explainStray } from "./strays";

const FLAG_WORDS = new Map([
  ...["true", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "off", "0"].map((word) => [word, false] as const),
]);

export function flagOf(word: string): boolean | undefined {
  return FLAG_WORDS.get(word.trim().toLowerCase());
}

/** Reads the manifest in a file's top-level mapping. */
export function readMapping(mapping: Record<string, unknown>): { manifest: Manifest; problems: Problem[] } {
  const mended: Problem[] = [];
  const declared = mendCallback(
    mendFlags(mapping, ["public", "setup_on_update", "request_oauth_on_install"], "", mended),
    mended,
  );
  if (isRecord(declared.hook_attributes)) {
    declared.hook_attributes = mendFlags(declared.hook_attributes, ["active"], "hook_attributes.", mended);
  }
  if (Array.isArray(declared.default_events))
    declared.default_events = mendEvents(declared.default_events, mended);

  const { manifest, problems: mistyped, strays } = shapeManifest(declared);
  const problems = [...mended, ...mistyped, ...strays.flatMap((stray) => explainStray(stray, declared))];
  return {
    manifest,
    problems: problems.some(isError) ? problems : [...problems, ...checkNotEmpty(manifest)],
  };
}

function mendFlags(
  mapping: Record<string, unknown>,
  keys: string[],
  prefix: string,
  problems: Problem[],
): Record<string, unknown> {
  const mended = { ...mapping };
  for (const key of keys) {
    const value = mapping[key];
    const flag = typeof value === "string" ? flagOf(value) : undefined;
    if (flag === undefined) continue;
    mended[key] = flag;
    problems.push(
      warning(prefix + key, `This is text, and is read as ${flag}. Write ${flag}, without quotes.`),
    );
  }
  return mended;
}

/** Manifests had a single callback before they had a list. */
function mendCallback(mapping: Record<string, unknown>, problems: Problem[]): Record<string, unknown> {
  const { callback_url: single, ...rest } = mapping;
  if (typeof single !== "string" || rest.callback_urls) return mapping;
  problems.push(
    warning("callback_url", "This older key is read as callback_urls. Rename it, and make it a list."),
  );
  return { ...rest, callback_urls: [single] };
}

/** A dash whose event was commented out is an empty item. */
function mendEvents(events: unknown[], problems: Problem[]): unknown[] {
  const seen = new Set<unknown>();
  for (const event of events) {
    if (typeof event === "string" && seen.has(event)) {
      problems.push(
        warning(`default_events.${event}`, `${quote(event)} is listed twice. Remove the duplicate.`),
      );
    }
    if (event !== null) seen.add(event);
  }
  return [...seen];
}

function checkNotEmpty(manifest: Manifest): Problem[] {
  if (Object.keys(manifest).length === 0) {
    return [
      error(
        "",
        "This declares nothing about an app. A manifest has keys such as name, default_permissions and default_events.",
      ),
    ];
  }
  if (Object.keys(manifest.default_permissions ?? {}).length > 0) return [];
  return [
    warning(
      "default_permissions",
      "No permissions are declared, so the app can reach only public data. List what it needs under default_permissions.",
    ),
  ];
}
