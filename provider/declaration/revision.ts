import { createHash } from "node:crypto";
import type { Manifest } from "./manifest";
import { normalizeDescription } from "./normalize";
import { defined, sortedByKey, sortedSet } from "./values";

export const SHARED_KEYS = [
  "description",
  "setup_on_update",
  "request_oauth_on_install",
  "public",
  "default_permissions",
  "default_events",
] as const;

/** What all environments have in common. Never a name, a URL or a secret. */
export function sharedPart(manifest: Manifest): Manifest {
  return defined(Object.fromEntries(SHARED_KEYS.map((key) => [key, manifest[key]])));
}

/**
 * The repository permissions of the first release, each of which implies `metadata: read`.
 * The catalog will grow and revisions must not change with it, so never edit this list.
 */
const IMPLY_METADATA = new Set(
  `actions actions_variables administration agent_secrets agent_tasks agent_variables artifact_metadata
  attestations checks code_quality codespaces codespaces_lifecycle_admin codespaces_metadata
  codespaces_secrets contents copilot_agent_settings dependabot_secrets deployments discussions
  environments installation_repositories issues license_compliance_alerts merge_queues packages pages
  pull_requests repo_secret_scanning_dismissal_requests repository_advisories repository_creation
  repository_custom_properties repository_hooks repository_license_policy repository_projects
  secret_scanning_alerts secret_scanning_bypass_requests secrets security_events single_file statuses
  vulnerability_alerts workflows`.split(/\s+/),
);

/** A short hash of the shared part. Manifests that mean the same have the same one, in every release. */
export function revisionOf(manifest: Manifest): string {
  const declared = manifest.default_permissions ?? {};
  const implied = Object.keys(declared).some((name) => IMPLY_METADATA.has(name));
  const canonical = [
    Object.entries(sortedByKey(implied ? { metadata: "read", ...declared } : declared)),
    sortedSet(manifest.default_events ?? []),
    normalizeDescription(manifest.description),
    manifest.public ?? false,
    manifest.setup_on_update ?? false,
    manifest.request_oauth_on_install ?? false,
  ];
  return createHash("sha256").update(JSON.stringify(canonical)).digest("hex").slice(0, 12);
}
