import type { PermissionInfo } from "../catalog/entry";
import { PERMISSION_ALIASES, permissionInfo, PERMISSIONS } from "../catalog/permissions";
import type { Level, Manifest } from "../manifest";
import { error, type Problem, warning } from "../problem";
import { closest } from "../suggest";
import { either } from "../text";
import type { Context } from "./context";
import { ghesGap, howToOmit } from "./host-support";
import { unlistedName } from "./unlisted";

const NAMES = [...Object.keys(PERMISSIONS), ...PERMISSION_ALIASES.keys()];

export function checkPermissions(manifest: Manifest, context: Context): Problem[] {
  return Object.entries(manifest.default_permissions ?? {}).flatMap(([name, level]) => {
    if (context.allowUnlisted.includes(name)) return [];
    const path = `default_permissions.${name}`;
    const info = permissionInfo(name);
    if (!info) return [unknownPermission(path, name, context)];
    const entry = { path, name, level, info };
    return [...checkLevel(entry), ...checkHost(entry, context), ...checkUse(entry, manifest, context)];
  });
}

interface Entry {
  path: string;
  name: string;
  level: Level;
  info: PermissionInfo;
}

function unknownPermission(path: string, name: string, context: Context): Problem {
  const alias = PERMISSION_ALIASES.get(name);
  if (alias) return error(path, `GitHub refuses "${name}" in a manifest. Did you mean "${alias}"?`);
  const near = closest(name, NAMES);
  const meant = near && (PERMISSION_ALIASES.get(near) ?? near);
  return unlistedName({ path, kind: "permission", name, meant }, context);
}

function checkLevel({ path, name, level, info }: Entry): Problem[] {
  if (info.levels.includes(level)) return [];
  return [
    error(path, `GitHub offers no ${level} level for ${name}. Use ${either(info.levels)}, or remove it.`),
  ];
}

function checkHost({ path, name, info }: Entry, { target }: Context): Problem[] {
  const gap = ghesGap(info.ghes, target);
  const omit = howToOmit("omitPermissions", name);
  if (gap?.certain) return [error(path, `${gap.host} lacks the ${name} permission${gap.since}. ${omit}`)];
  if (gap)
    return [
      warning(path, `${gap.host} may lack the ${name} permission${gap.since}; it is passed on. ${omit}`),
    ];
  if (!info.offForm || target.kind === "ghes") return [];
  return [
    warning(
      path,
      `${name} is missing from GitHub's form, so it may be retired; it is passed on. If GitHub refuses it, remove it.`,
    ),
  ];
}

function checkUse({ path, name, info }: Entry, manifest: Manifest, { owner }: Context): Problem[] {
  if (name === "single_file") {
    return [
      warning(
        path,
        "A manifest cannot carry the paths that single_file needs. Enter them on the app's permissions page.",
      ),
    ];
  }
  if (info.scope === "enterprise" && owner?.type !== "enterprise") {
    return [
      warning(
        path,
        "GitHub is reported to refuse enterprise permissions in a manifest. If it does, create the app under the enterprise by hand and adopt it.",
      ),
    ];
  }
  if (info.scope === "organization" && owner?.type === "user" && !manifest.public) {
    return [
      warning(
        path,
        `${name} applies only to organizations, and a user's private app installs only on that user. Set github-app:owner to an organization, or make the app public.`,
      ),
    ];
  }
  return [];
}
