import { UserError } from "../declaration/user-error";

/** What a request was authenticated with. */
export type CredentialKind = "jwt" | "token" | "client-secret" | "none";

/** A call to GitHub failed. */
export class GitHubError extends UserError {}

/** No complete reply came. */
export class NetworkError extends GitHubError {
  constructor(
    message: string,
    /** False when no connection was made, so that GitHub cannot have acted. */
    readonly mayHaveArrived: boolean,
  ) {
    super(message);
  }
}

/** The host's certificate is not trusted, or the host does not speak TLS. */
export class TlsError extends GitHubError {}

/** The reply is not what GitHub's API sends: a proxy's page, a sign-in page or another site. */
export class UnexpectedReplyError extends GitHubError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export class RateLimitError extends GitHubError {
  constructor(
    message: string,
    /** When GitHub takes requests again, by this machine's clock. */
    readonly retryAt: Date,
  ) {
    super(message);
  }
}

/** GitHub does not know the registration code, and none of our tries used it. */
export class CodeRefusedError extends GitHubError {}

/** A try whose reply never came may have used the registration code, so the app may exist with credentials nobody has. */
export class ReplyLostError extends GitHubError {}

export interface Refusal {
  status: number;
  /** Such as `GET /app`. */
  route: string;
  /** The reply's own `message`. */
  reason: string;
  credential: CredentialKind;
  /** False for JSON that bears no mark of GitHub, such as a gateway's. */
  fromGitHub: boolean;
  /** The reply's `Date` header, in milliseconds. */
  serverTime: number | undefined;
}

/** The API answered with an error status and a JSON body. */
export class ApiError extends GitHubError implements Refusal {
  declare readonly status: number;
  declare readonly route: string;
  declare readonly reason: string;
  declare readonly credential: CredentialKind;
  declare readonly fromGitHub: boolean;
  declare readonly serverTime: number | undefined;

  constructor(message: string, refusal: Refusal) {
    super(message);
    Object.assign(this, refusal);
  }
}

/** GitHub refused a JWT for its times, which says nothing about the key. */
export function isClockComplaint({ credential, reason }: Refusal): boolean {
  return credential === "jwt" && /\('(exp|iat)'\)|'(Expiration|Issued at)/.test(reason);
}

/** GitHub itself said that the key is not one of this app's. */
export function isKeyRefused(error: unknown): boolean {
  if (!isGitHubs(error, 401) || error.credential !== "jwt") return false;
  return !isClockComplaint(error) && !error.reason.includes("'Issuer'");
}

/** GitHub itself said that this host has no app of this id. */
export function isAppGone(error: unknown): boolean {
  return isGitHubs(error, 404) && error.route === "GET /app";
}

/** GitHub itself answered 404, which can also mean "no access". */
export function isNotFound(error: unknown): boolean {
  return isGitHubs(error, 404);
}

/** GitHub itself has no deliveries to show. Its spec gives 400 and 422 for their routes. */
export function deniesDeliveries(error: unknown): boolean {
  return [400, 404, 422].some((status) => isGitHubs(error, status));
}

/** The failure says nothing about the app, and the same call may work later. */
export function isTransient(error: unknown): boolean {
  return (
    error instanceof NetworkError ||
    error instanceof RateLimitError ||
    error instanceof UnexpectedReplyError ||
    (error instanceof ApiError && error.status >= 500)
  );
}

/** Whether GitHub may have carried out a request that failed with this error. */
export function mayHaveActed(error: unknown): boolean {
  if (error instanceof NetworkError) return error.mayHaveArrived;
  return isTransient(error) && !(error instanceof RateLimitError);
}

/** Resolves to undefined where GitHub itself answers 404. */
export async function unlessNotFound<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw error;
  }
}

function isGitHubs(error: unknown, status: number): error is ApiError {
  return error instanceof ApiError && error.fromGitHub && error.status === status;
}
