import { isRecord } from "../declaration/values";
import type { Endpoint } from "./api";
import { ApiError, GitHubError } from "./errors";
import { quotable } from "./http";
import { defaultTransport } from "./transport";

/** An app as the OAuth routes know it. */
export interface OAuthApp extends Endpoint {
  clientId: string;
  /** The device flow, and refreshing its tokens, work without it. */
  clientSecret?: string;
}

export const TOKEN_PATH = "/login/oauth/access_token";

const CURES: Record<string, string> = {
  access_denied: "The user declined. Start again if that was a slip.",
  application_suspended: "GitHub has suspended the app.",
  bad_refresh_token: "A refresh token works once, for six months. Have the user authorize the app again.",
  bad_verification_code: "A code works once, for ten minutes. Have the user authorize the app again.",
  device_flow_disabled: 'Tick "Enable Device Flow" on the app\'s settings page.',
  expired_token: "The code was not entered in time. Start again.",
  incorrect_client_credentials: "Check the client id, the client secret and the host.",
  redirect_uri_mismatch: "The redirect URL must equal one of the app's callback URLs. Add it to them.",
  state_mismatch: "This is not the authorization that was started here. Start again.",
  unverified_user_email: "The user has to verify their primary email address on GitHub first.",
};

/** A user's authorization failed. */
export class OAuthError extends GitHubError {
  /** GitHub's `error`, such as `access_denied`, or `state_mismatch`. */
  readonly code: string;

  constructor(code: string, description = "") {
    const said = description && `: ${quotable(description).replace(/\.$/, "")}`;
    const cure = Object.hasOwn(CURES, code) ? ` ${CURES[code]}` : "";
    super(`The authorization failed with ${quotable(code)}${said}.${cure}`);
    this.code = code;
  }
}

export interface OAuthCall {
  path: string;
  parameters: Record<string, string | undefined>;
  /** The field that a successful answer has. */
  answer: string;
  /** The call uses up a code or a token. */
  once?: boolean;
}

const SECRET_PARAMETERS = ["client_secret", "code", "code_verifier", "device_code", "refresh_token"];

/** Posts to a `/login` route, which lives on the web host. The answer may be an error, with HTTP 200. */
export async function postOAuth(app: OAuthApp, call: OAuthCall): Promise<Record<string, unknown>> {
  const { path, parameters, answer, once } = call;
  const body: OAuthCall["parameters"] = { client_id: app.clientId, ...parameters };
  const secrets = SECRET_PARAMETERS.map((name) => body[name]);
  try {
    const { data } = await (app.transport ?? defaultTransport()).request<Record<string, unknown>>({
      method: "POST",
      url: app.host.web + path,
      route: `POST ${path}`,
      headers: { accept: "application/json" },
      body,
      secrets,
      once,
      expect: (data) => isRecord(data) && typeof (data[answer] ?? data.error) === "string",
    });
    const description = data.error_description;
    return typeof description === "string"
      ? { ...data, error_description: quotable(description, secrets) }
      : data;
  } catch (error) {
    // The status of some errors is not documented, and an unknown client id can be a plain 404.
    if (!(error instanceof ApiError) || error.status >= 500) throw error;
    if (/^[a-z]+(_[a-z]+)+$/.test(error.reason)) return { error: error.reason };
    if (error.status === 404 && error.fromGitHub) return { error: "incorrect_client_credentials" };
    throw error;
  }
}

/** Passes a successful answer on, and throws the error of any other. */
export function unlessRefused<T>(answer: Record<string, unknown>): T {
  const { error, error_description: description } = answer;
  if (typeof error !== "string") return answer as T;
  throw new OAuthError(error, typeof description === "string" ? description : "");
}
