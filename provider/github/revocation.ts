import { isRecord } from "../declaration/values";

/**
 * The user who withdrew their authorization, if a webhook is `github_app_authorization`. Their tokens are dead,
 * so drop them. `event` is the `X-GitHub-Event` header, and `payload` the parsed body.
 */
export function userWhoRevoked(event: unknown, payload: unknown): { id: string; login: string } | undefined {
  if (event !== "github_app_authorization" || !isRecord(payload) || payload.action !== "revoked")
    return undefined;
  const { sender } = payload;
  if (!isRecord(sender) || typeof sender.login !== "string") return undefined;
  return { id: String(sender.id), login: sender.login };
}
