import { EVENTS } from "../../provider/declaration/catalog/events";
import { PERMISSIONS } from "../../provider/declaration/catalog/permissions";
import type { Account, Permissions } from "./records";
import type { World } from "./world";

export interface PermissionFacts {
  scope: string;
  levels: readonly string[];
  label: string;
}

interface EventFacts {
  anyOf: readonly string[] | null;
  label: string;
  hiddenFromGetApp?: boolean;
}

export const LEVELS = ["read", "write", "admin"];

const permissionFacts = new Map<string, PermissionFacts>(Object.entries(PERMISSIONS));
const eventFacts = new Map<string, EventFacts>(Object.entries(EVENTS));

function onHost<Facts>(world: World, catalog: Map<string, Facts>, newer: (name: string) => Facts) {
  const all = new Map([...world.quirks.newerNames.map((name) => [name, newer(name)] as const), ...catalog]);
  for (const name of world.quirks.missingNames) all.delete(name);
  return all;
}

export function hostPermissions(world: World): Map<string, PermissionFacts> {
  return onHost(world, permissionFacts, (label) => ({ scope: "repository", levels: LEVELS, label }));
}

export function hostEvents(world: World): Map<string, EventFacts> {
  return onHost(world, eventFacts, (label) => ({ anyOf: [], label }));
}

export function scopeOf(name: string): string {
  return permissionFacts.get(name)?.scope ?? "repository";
}

export function hasRepositoryPermission(permissions: Permissions): boolean {
  return Object.keys(permissions).some((name) => scopeOf(name) === "repository");
}

export function withMetadata(permissions: Permissions, always = false): Permissions {
  return always || hasRepositoryPermission(permissions)
    ? { ...permissions, metadata: "read" }
    : { ...permissions };
}

export function allows(permissions: Permissions, name: string, level: string): boolean {
  return LEVELS.indexOf(permissions[name] ?? "") >= LEVELS.indexOf(level);
}

/** What both sets allow. */
export function intersect(a: Permissions, b: Permissions): Permissions {
  const shared = Object.entries(a).flatMap(([name, level]) => {
    const other = b[name];
    return other === undefined ? [] : [[name, allows(b, name, level) ? level : other] as const];
  });
  return Object.fromEntries(shared);
}

const SCOPES_BY_ACCOUNT = {
  User: ["repository"],
  Organization: ["repository", "organization"],
  Enterprise: ["enterprise"],
};

/** The part that an installation on `account` can hold. Account permissions come with a user's authorization. */
export function applicableTo(account: Account, permissions: Permissions): Permissions {
  const scopes = SCOPES_BY_ACCOUNT[account.type];
  return Object.fromEntries(Object.entries(permissions).filter(([name]) => scopes.includes(scopeOf(name))));
}

export function supportsEvent(permissions: Permissions, event: string): boolean {
  const anyOf = eventFacts.get(event)?.anyOf ?? [];
  return anyOf.length === 0 || anyOf.some((name) => name in permissions);
}

/** The API leaves three events out, even when the app subscribes to them. */
export function visibleEvents(events: string[]): string[] {
  return events.filter((event) => !eventFacts.get(event)?.hiddenFromGetApp).sort();
}
