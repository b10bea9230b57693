import { grantedPermissions, type Installed, reachableRepositories } from "./grants";
import { allows, applicableTo, LEVELS, withMetadata } from "./permissions";
import { randomText } from "./random";
import type { App, Permissions, Selection, Token } from "./records";
import { Refusal } from "./refusal";
import { sameName, type World } from "./world";

/** The token, unless it has expired or what it stood on is gone. */
export function liveToken(world: World, text: string): Token | undefined {
  const token = world.tokens.get(text);
  if (!token || token.kind === "personal") return token;
  if (!world.apps.includes(token.app) || (token.expiresAt ?? Infinity) <= world.now()) return undefined;
  if (token.kind === "user") return token;
  const keyIsGone = world.quirks.deletedKeyEndsTokens && !token.app.keys.includes(token.key);
  return token.app.installations.includes(token.installation) && !keyIsGone ? token : undefined;
}

/** The long format has the shape and size of a JWT, and is as opaque to a client as the short one. */
export function installationTokenText(world: World, app: App): string {
  if (world.host.kind === "ghes" && !world.quirks.longTokensOnGhes) return `ghs_${randomText(36)}`;
  return `ghs_${app.id}_eyJ${randomText(33)}.eyJ${randomText(380)}.${randomText(42)}-${randomText(21)}_${randomText(21)}`;
}

export interface Narrowing {
  repositories?: string[];
  repository_ids?: number[];
  permissions?: Permissions;
}

/** What a token gets when it asks for part of an installation. */
export function narrow(
  world: World,
  installed: Installed,
  asked: Narrowing,
): { permissions: Permissions; repositories: Selection } {
  const onEnterprise = world.account(installed.installation.account).type === "Enterprise";
  if (onEnterprise && (asked.permissions ?? asked.repositories ?? asked.repository_ids)) {
    throw new Refusal(422, "A token for an enterprise installation cannot be narrowed.");
  }
  return {
    repositories: narrowRepositories(world, installed, asked),
    permissions: narrowPermissions(world, installed, asked.permissions ?? {}),
  };
}

function narrowRepositories(world: World, { installation }: Installed, asked: Narrowing): Selection {
  const reachable = reachableRepositories(world, installation);
  const names = [...(asked.repositories ?? []), ...(asked.repository_ids ?? [])].map((wanted) => {
    const match = reachable.find(({ id, name }) =>
      typeof wanted === "number" ? id === wanted : sameName(name, wanted),
    );
    if (match) return match.name;
    throw new Refusal(
      422,
      "There is at least one repository that does not exist or is not accessible to the parent installation.",
    );
  });
  return names.length === 0 ? "all" : names;
}

function narrowPermissions(world: World, installed: Installed, asked: Permissions): Permissions {
  const granted = grantedPermissions(installed);
  if (Object.keys(asked).length === 0) return granted;
  if (!Object.values(asked).every((level) => LEVELS.includes(level))) {
    throw new Refusal(
      422,
      'There is at least one permission action that is not supported. It should be one of: "read", "write" or "admin".',
    );
  }
  // What the app has but the account cannot hold is dropped without a word.
  const applicable = applicableTo(world.account(installed.installation.account), asked);
  const kept = Object.entries(asked).filter(
    ([name]) => name in applicable || !(name in installed.app.permissions),
  );
  if (kept.some(([name]) => !Object.hasOwn(granted, name))) {
    throw new Refusal(422, "The permissions requested are not granted to this installation.");
  }
  if (kept.some(([name, level]) => !allows(granted, name, level))) {
    throw new Refusal(
      422,
      "The level of access for permissions requested are not granted to this installation.",
    );
  }
  return withMetadata(Object.fromEntries(kept));
}
