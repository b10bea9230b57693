import { listAll, parseId, type TokenAuth, withToken } from "./api";
import type { Account } from "./app";
import type { Repository } from "./installation-repositories";
import type { Installation } from "./installations";
import { hasId } from "./json";

export interface User extends Account {
  login: string;
}

export async function getUser(auth: TokenAuth): Promise<User> {
  return (await withToken(auth).request<User>({ path: "/user", expect: hasId })).data;
}

/** The installations of this app that the user can reach. */
export async function listUserInstallations(auth: TokenAuth): Promise<Installation[]> {
  return listAll(withToken(auth), "/user/installations", "installations");
}

/** The repositories of an installation that both the user and the app can reach. */
export async function listUserRepositories(auth: TokenAuth, installationId: string): Promise<Repository[]> {
  const path = `/user/installations/${parseId(installationId, "installation id")}/repositories`;
  return listAll(withToken(auth), path, "repositories");
}
