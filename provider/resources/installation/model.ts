import { permissionInfo } from "../../declaration/catalog/permissions";
import type { Level } from "../../declaration/manifest";
import type { Owner, OwnerType } from "../../declaration/target";
import type { App } from "../../github/app";
import type { AppClient } from "../../github/app-client";
import { type Installation, listInstallationRepositories } from "../../github/installations";
import type { Access } from "../shared/access";
import type { Context } from "../shared/context";

export type Selection = "all" | string[];

export interface InstallationInputs extends Access {
  account: string;
  accountType?: OwnerType;
  repositories: Selection;
  suspended?: boolean;
  /** Lets the API do what would be a step. It is never kept in state, and a changed one is no change. */
  token?: string;
  /** The enterprise whose API takes `token`. */
  enterprise?: string;
  appAdopted?: boolean;
  retain?: boolean;
}

export interface InstallationState extends Access {
  installationId: string;
  account: string;
  accountType: OwnerType;
  url: string;
  repositories: Selection;
  suspended: boolean;
  permissions: Record<string, Level>;
  awaitingApproval: Record<string, Level>;
  approvalUrl: string;
  /** It was installed before this resource was created. */
  adopted: boolean;
  retain: boolean;
}

/** An installation that is being brought to its inputs. */
export interface Site {
  inputs: InstallationInputs;
  client: AppClient;
  app: App;
  context: Context;
}

export function accountOf({
  account,
  accountType,
}: Pick<InstallationInputs, "account" | "accountType">): Owner | string {
  return accountType ? { type: accountType, login: account } : account;
}

export function hasRepositoryAccess(app: App): boolean {
  return Object.keys(app.permissions).some((name) => permissionInfo(name)?.scope === "repository");
}

/** The installation's repositories, or `known` where they mean nothing or GitHub will not list them. */
export async function selectionOf(
  { client, app }: Pick<Site, "client" | "app">,
  found: Installation,
  known: Selection,
): Promise<Selection> {
  if (!hasRepositoryAccess(app) || found.target_type === "Enterprise") return known;
  if (found.repository_selection === "all") return "all";
  // A suspended installation gets no token, and only a token can list repositories.
  if (found.suspended_at) return known === "all" ? [] : known;
  const names = (await listInstallationRepositories(client, found.id)).map(({ name }) => name).sort();
  return sameSelection(names, known) ? known : names;
}

export function sameSelection(one: Selection, other: Selection): boolean {
  if (one === "all" || other === "all") return one === other;
  return without(one, other).length === 0 && without(other, one).length === 0;
}

export function without(names: string[], others: string[]): string[] {
  const excluded = new Set(others.map((name) => name.toLowerCase()));
  return names.filter((name) => !excluded.has(name.toLowerCase()));
}

export function describeSelection(selection: Selection): string {
  return selection === "all" ? "All repositories" : selection.join(", ") || "(none)";
}

/** Only the enterprise API switches between all and selected repositories. */
export function canSelectByApi(
  { token, enterprise, repositories }: InstallationInputs,
  from: Selection,
): boolean {
  return token !== undefined && (enterprise !== undefined || (from !== "all" && repositories !== "all"));
}
