import { apiPath, type TokenAuth, withToken } from "./api";
import { unlessNotFound } from "./errors";
import { hasId } from "./json";

export interface Repository {
  id: string;
  name: string;
  full_name: string;
}

/** Undefined when the repository does not exist or the token cannot see it. */
export async function getRepository(
  auth: TokenAuth,
  owner: string,
  name: string,
): Promise<Repository | undefined> {
  const path = apiPath`/repos/${owner}/${name}`;
  const reply = await unlessNotFound(withToken(auth).request<Repository>({ path, expect: hasId }));
  return reply && { id: reply.data.id, name: reply.data.name, full_name: reply.data.full_name };
}

/** The app's JWT cannot do this. It takes a token of someone who administers the repository. */
export async function addRepository(
  auth: TokenAuth,
  installationId: string,
  repositoryId: string,
): Promise<void> {
  await withToken(auth).request({ method: "PUT", path: pathOf(installationId, repositoryId) });
}

/** GitHub refuses this for an installation on all repositories, and for the last one. */
export async function removeRepository(
  auth: TokenAuth,
  installationId: string,
  repositoryId: string,
): Promise<void> {
  await withToken(auth).request({ method: "DELETE", path: pathOf(installationId, repositoryId) });
}

function pathOf(installationId: string, repositoryId: string): string {
  return apiPath`/user/installations/${installationId}/repositories/${repositoryId}`;
}
