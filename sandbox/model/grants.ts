// What an installation holds now, as against what its app asks for.
import { allows, applicableTo, intersect } from "./permissions";
import type { App, Installation, Permissions, Repository, Selection } from "./records";
import type { World } from "./world";

export interface Installed {
  app: App;
  installation: Installation;
}

export function allInstalled(world: World): Installed[] {
  return world.apps.flatMap((app) => app.installations.map((installation) => ({ app, installation })));
}

export function findInstalled(world: World, id: string | undefined): Installed | undefined {
  return allInstalled(world).find(({ installation }) => String(installation.id) === id);
}

export function grantedPermissions({ app, installation }: Installed): Permissions {
  return intersect(installation.permissions, app.permissions);
}

export function awaitingApproval(world: World, { app, installation }: Installed): Permissions {
  const asked = Object.entries(applicableTo(world.account(installation.account), app.permissions));
  return Object.fromEntries(asked.filter(([name, level]) => !allows(installation.permissions, name, level)));
}

/** The installation's repositories, or those of them that a token was `narrowed` to. */
export function reachableRepositories(
  world: World,
  installation: Installation,
  narrowed: Selection = "all",
): Repository[] {
  const within = (selection: Selection, name: string) => selection === "all" || selection.includes(name);
  const { repositories } = world.account(installation.account);
  return repositories.filter(({ name }) => within(installation.repositories, name) && within(narrowed, name));
}

export function selectionKind(...selections: Selection[]): "all" | "selected" {
  return selections.every((selection) => selection === "all") ? "all" : "selected";
}
