import { UserError } from "../declaration/user-error";
import { isRecord } from "../declaration/values";
import { apiPath, type Call, callApi } from "./api";
import type { Account } from "./app";
import { verifyClientSecret } from "./client-secret";
import { unlessNotFound } from "./errors";
import type { Reply } from "./http";
import { type OAuthApp, OAuthError, postOAuth, TOKEN_PATH, unlessRefused } from "./oauth";
import { defaultTransport } from "./transport";

/** A token that acts as a user through the app. Only apps whose user tokens expire get the last three. */
export interface UserToken {
  token: string;
  expires_at?: string;
  refresh_token?: string;
  refresh_token_expires_at?: string;
}

/** What GitHub knows of a valid user token. */
export interface UserTokenInfo {
  user: Account | null;
  expires_at: string | null;
}

interface TokenAnswer {
  access_token: string;
  expires_in?: number | string;
  refresh_token?: string;
  refresh_token_expires_in?: number | string;
}

/** Reads the token endpoint's answer, and throws the error that it may be. */
export function toUserToken(app: OAuthApp, answer: Record<string, unknown>): UserToken {
  const granted = unlessRefused<TokenAnswer>(answer);
  const now = (app.transport ?? defaultTransport()).now();
  const after = (seconds: number | string = 0): string | undefined =>
    Number(seconds) > 0 ? new Date(now + Number(seconds) * 1000).toISOString() : undefined;
  return {
    token: granted.access_token,
    expires_at: after(granted.expires_in),
    refresh_token: granted.refresh_token,
    refresh_token_expires_at: after(granted.refresh_token_expires_in),
  };
}

/** Trades a refresh token for a new pair. GitHub ends the old pair at once, so store the new one first. */
export async function refreshUserToken(app: OAuthApp, refreshToken: string): Promise<UserToken> {
  const parameters = {
    grant_type: "refresh_token",
    refresh_token: refreshToken,
    client_secret: app.clientSecret,
  };
  return toUserToken(
    app,
    await postOAuth(app, { path: TOKEN_PATH, parameters, answer: "access_token", once: true }),
  );
}

/** Undefined for a token that has expired, was revoked or is another app's. */
export async function checkUserToken(app: OAuthApp, token: string): Promise<UserTokenInfo | undefined> {
  const reply = await asClient<Partial<UserTokenInfo>>(app, token, {
    method: "POST",
    path: apiPath`/applications/${app.clientId}/token`,
    expect: isRecord,
  });
  // The reply repeats the token, which callers may not expect in something that they would log.
  return reply && { user: reply.data.user ?? null, expires_at: reply.data.expires_at ?? null };
}

/** Ends one token. One that is already dead is no error. */
export async function revokeUserToken(app: OAuthApp, token: string): Promise<void> {
  await asClient(app, token, { method: "DELETE", path: apiPath`/applications/${app.clientId}/token` });
}

/** Withdraws the user's authorization, which ends all their tokens. It takes one that is still valid. */
export async function revokeAuthorization(app: OAuthApp, token: string): Promise<void> {
  const path = apiPath`/applications/${app.clientId}/grant`;
  if (await asClient(app, token, { method: "DELETE", path })) return;
  throw new UserError(
    "The token is not valid, so nothing was revoked. Refresh it, and try with the new one.",
  );
}

export function clientSecretOf({ clientSecret }: OAuthApp): string {
  if (clientSecret) return clientSecret;
  throw new UserError("This needs the app's client secret. Only the device flow works without one.");
}

async function asClient<T>(app: OAuthApp, token: string, call: Call): Promise<Reply<T> | undefined> {
  const clientSecret = clientSecretOf(app);
  const basic = Buffer.from(`${app.clientId}:${clientSecret}`).toString("base64");
  const reply = await unlessNotFound(
    callApi<T>(app, {
      ...call,
      body: { access_token: token },
      secrets: [token, clientSecret],
      credential: { kind: "client-secret", header: () => `Basic ${basic}` },
    }),
  );
  // A 404 may also answer a wrong client secret, and a live token must not pass for dead then.
  if (reply || (await verifyClientSecret({ ...app, clientSecret }))) return reply;
  throw new OAuthError("incorrect_client_credentials");
}
