// The lists that GitHub wraps in an object with a count.
import { installationJson } from "../json/installation";
import { repositoryJson } from "../json/repository";
import { type Installed, reachableRepositories, selectionKind } from "../model/grants";
import type { Installation, Selection } from "../model/records";
import type { World } from "../model/world";
import { apiVersion, type Call } from "./context";
import { pageOf } from "./paging";

export function installationList(world: World, c: Call, all: Installed[]): Response {
  const installations = pageOf(world, c, all).map((installed) => installationJson(world, installed));
  return c.json({ total_count: all.length, installations });
}

export function repositoryList(
  world: World,
  c: Call,
  installation: Installation,
  narrowed: Selection,
): Response {
  const all = reachableRepositories(world, installation, narrowed);
  return c.json({
    total_count: all.length,
    repository_selection: selectionKind(installation.repositories, narrowed),
    repositories: pageOf(world, c, all).map((repository) => repositoryJson(world, repository, apiVersion(c))),
  });
}
