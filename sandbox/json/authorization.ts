import { createHash } from "node:crypto";
import { selectionKind } from "../model/grants";
import type { UserToken } from "../model/records";
import type { World } from "../model/world";
import { userJson } from "./account";
import { timestamp } from "./scalars";

export function authorizationJson(world: World, text: string, token: UserToken): object {
  const { id, app, scope, createdAt, expiresAt } = token;
  return {
    id,
    url: `${world.apiUrl}/authorizations/${id}`,
    scopes: [],
    token: text,
    token_last_eight: text.slice(-8),
    hashed_token: createHash("sha256").update(text).digest("hex"),
    app: { client_id: app.clientId, name: app.name, url: app.url },
    note: null,
    note_url: null,
    fingerprint: null,
    user: userJson(world, token.login),
    created_at: timestamp(createdAt),
    updated_at: timestamp(createdAt),
    expires_at: expiresAt === undefined ? null : timestamp(expiresAt),
    installation: scope && {
      permissions: scope.permissions,
      repository_selection: selectionKind(scope.installation.repositories, scope.repositories),
      single_file_name: app.singleFilePaths[0] ?? null,
      repositories_url: `${world.apiUrl}/user/installations/${scope.installation.id}/repositories`,
      account: userJson(world, scope.installation.account),
    },
  };
}
