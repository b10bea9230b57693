import type { Manifest } from "./manifest";
import { revisionOf, SHARED_KEYS, sharedPart } from "./revision";
import { shapeManifest } from "./shape";
import type { StackConfig } from "./stack-config";
import { defined, isRecord } from "./values";

export interface ResolvedStack {
  /** What the stack deploys. */
  manifest: Manifest;
  /** What `promote` would carry to another stack: the shared part, before this stack's omissions. */
  shared: Manifest;
  revision: string;
}

/**
 * Lays a stack's lock, then its config, over the declaration.
 * Values of the wrong type, from a JavaScript program, stay in `manifest` for `checkManifest` to report.
 */
export function resolveStack({
  declared,
  lock,
  config,
}: {
  declared: Manifest;
  lock?: Manifest;
  config: StackConfig;
}): ResolvedStack {
  const base: Manifest = lock ? { ...without(declared, SHARED_KEYS), ...sharedPart(lock) } : declared;
  const shared = sharedPart(shapeManifest({ ...base }).manifest);
  const hook = defined({ url: config.webhookUrl, active: config.webhookActive });
  const { default_permissions: permissions, default_events: events } = base;

  const overrides: Manifest = {
    name: config.name,
    url: config.url,
    hook_attributes: Object.keys(hook).length > 0 ? { ...base.hook_attributes, ...hook } : undefined,
    callback_urls: config.callbackUrls,
    setup_url: config.setupUrl,
    default_permissions: isRecord(permissions)
      ? without(permissions, config.omitPermissions ?? [])
      : undefined,
    default_events: Array.isArray(events)
      ? events.filter((name) => !config.omitEvents?.includes(name))
      : undefined,
  };
  return { manifest: { ...base, ...defined(overrides) }, shared, revision: revisionOf(shared) };
}

function without<T extends object>(object: T, keys: readonly string[]): T {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key))) as T;
}
