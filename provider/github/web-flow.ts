import { createHash, randomBytes } from "node:crypto";
import { UserError } from "../declaration/user-error";
import { type OAuthApp, OAuthError, postOAuth, TOKEN_PATH } from "./oauth";
import { equalInConstantTime } from "./signatures";
import { clientSecretOf, toUserToken, type UserToken } from "./user-tokens";

export interface WebFlowOptions {
  /** One of the app's callback URLs. Default: its first. */
  redirectUrl?: string;
  /** The account to suggest. */
  login?: string;
  /** Whether someone without an account may sign up on the way. Default: true. */
  allowSignup?: boolean;
  /** Shows the account picker even to someone who is signed in. */
  selectAccount?: boolean;
}

/** A web flow under way. Keep it in the user's session until the callback: it is plain data, and secret. */
export interface WebFlow {
  /** Where to send the browser. */
  url: string;
  state: string;
  codeVerifier: string;
  redirectUrl?: string;
}

/** The URL that the browser came back to, whole or from its path on, or its query. */
export type Callback = string | URL | URLSearchParams;

export function startWebFlow(app: OAuthApp, options: WebFlowOptions = {}): WebFlow {
  const { redirectUrl, login, allowSignup, selectAccount } = options;
  const state = randomBytes(24).toString("base64url");
  const codeVerifier = randomBytes(32).toString("base64url");
  const query = new URLSearchParams({
    client_id: app.clientId,
    ...(redirectUrl && { redirect_uri: redirectUrl }),
    ...(login && { login }),
    ...(allowSignup !== undefined && { allow_signup: String(allowSignup) }),
    ...(selectAccount && { prompt: "select_account" }),
    state,
    code_challenge: createHash("sha256").update(codeVerifier).digest("base64url"),
    code_challenge_method: "S256",
  });
  return { url: `${app.host.web}/login/oauth/authorize?${query}`, state, codeVerifier, redirectUrl };
}

/** Whether a callback carries the flow's state. */
export function answers(callback: Callback, flow: WebFlow | undefined): flow is WebFlow {
  return !!flow?.state && equalInConstantTime(queryOf(callback).get("state") ?? "", flow.state);
}

/** Checks the callback's state and trades its code. A session that has no flow is a mismatch too. */
export async function finishWebFlow(
  app: OAuthApp,
  callback: Callback,
  flow: WebFlow | undefined,
): Promise<UserToken> {
  if (!answers(callback, flow)) throw new OAuthError("state_mismatch");
  return exchange(app, queryOf(callback), {
    redirect_uri: flow.redirectUrl,
    code_verifier: flow.codeVerifier,
  });
}

/**
 * Trades the code that GitHub sends when it authorizes a user during installation. GitHub began that flow, so
 * there is no state: the token says who installed, but not that it was the person at this browser.
 */
export async function finishInstallationFlow(app: OAuthApp, callback: Callback): Promise<UserToken> {
  return exchange(app, queryOf(callback), {});
}

async function exchange(
  app: OAuthApp,
  query: URLSearchParams,
  proof: Record<string, string | undefined>,
): Promise<UserToken> {
  const error = query.get("error");
  if (error) throw new OAuthError(error, query.get("error_description") ?? "");
  const code = query.get("code");
  if (!code) throw new UserError("The callback has no code. Pass the whole URL that GitHub redirected to.");
  const parameters = { client_secret: clientSecretOf(app), code, ...proof };
  return toUserToken(
    app,
    await postOAuth(app, { path: TOKEN_PATH, parameters, answer: "access_token", once: true }),
  );
}

function queryOf(callback: Callback): URLSearchParams {
  const text = String(callback).trim().replace(/#.*/s, "");
  return new URLSearchParams(text.slice(text.indexOf("?") + 1));
}
