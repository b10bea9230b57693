import type { Manifest } from "./manifest";

/** The query string that pre-fills GitHub's registration form. `readDeclaration` reads it back. */
export function registrationQuery(manifest: Manifest): string {
  const hook = manifest.hook_attributes;
  const parameters: (readonly [string, string | boolean | undefined])[] = [
    ["name", manifest.name],
    ["description", manifest.description],
    ["url", manifest.url],
    ...(manifest.callback_urls ?? []).map((url) => ["callback_urls[]", url] as const),
    ["request_oauth_on_install", manifest.request_oauth_on_install],
    ["setup_url", manifest.setup_url],
    ["setup_on_update", manifest.setup_on_update],
    ["public", manifest.public ?? false],
    // A link's webhook is off by default and a manifest's is on, so it is always spelled out.
    ["webhook_active", hook?.active ?? hook?.url !== undefined],
    ["webhook_url", hook?.url],
    ...Object.entries(manifest.default_permissions ?? {}),
    ...(manifest.default_events ?? []).map((event) => ["events[]", event] as const),
  ];
  const query = new URLSearchParams();
  for (const [name, value] of parameters) if (value !== undefined) query.append(name, String(value));
  return query.toString();
}
