import { belongsTo } from "./accounts";
import { grantedPermissions, reachableRepositories } from "./grants";
import { installationOn } from "./installations";
import { allows, intersect } from "./permissions";
import type { Account, Repository, Token } from "./records";
import type { World } from "./world";

export interface Access {
  repositories: Repository[];
  may(permission: string, level: string): boolean;
}

/** What a token reaches on an account. A user token gets only what both the user and the app have. */
export function accessOf(world: World, token: Token, account: Account): Access | undefined {
  if (token.kind !== "installation" && !belongsTo(account, token.login)) return undefined;
  if (token.kind === "personal") return { repositories: account.repositories, may: () => true };

  const installation = installationOn(token.app, account);
  const scope = token.kind === "user" ? token.scope : token;
  if (!installation || installation.suspended || (scope && scope.installation !== installation))
    return undefined;
  const granted = grantedPermissions({ app: token.app, installation });
  const permissions = scope ? intersect(scope.permissions, granted) : granted;
  return {
    repositories: reachableRepositories(world, installation, scope?.repositories),
    may: (permission, level) => allows(permissions, permission, level),
  };
}

/** Whether the token acts for an app alone, or for someone who owns the account. */
export function administers(token: Token, account: Account): boolean {
  return token.kind === "installation" || account.owners.includes(token.login);
}
