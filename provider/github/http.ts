import type { CredentialKind, GitHubError } from "./errors";

export type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
export type Headers = Record<string, string | string[] | undefined>;

/** One call, however many tries and redirects it takes. */
export interface Request {
  method: Method;
  url: string;
  /** Names the call in errors, such as `GET /app`. It must hold no credential. */
  route: string;
  headers?: Record<string, string>;
  /** Sent as JSON. */
  body?: unknown;
  /** `header` is asked before each try, because a JWT can expire during a wait. */
  credential?: { kind: CredentialKind; header(): string | Promise<string> };
  /** Values to blank out of whatever a server says, beside the credential. */
  secrets?: (string | undefined)[];
  /** The call does harm if GitHub carries it out twice, so it is repeated only when it surely was not. */
  once?: boolean;
  /** Whether the parsed body of a 2xx reply is the right thing. Without it, the body is not looked at. */
  expect?: (data: unknown) => boolean;
  /** Gets the body of a 2xx reply before anything else looks at it. */
  onBody?: (text: string) => void;
  /** Gets the error of each try that fails. */
  onFailure?: (error: GitHubError) => void;
}

export interface RawReply {
  status: number;
  headers: Headers;
  text: string;
}

export interface Reply<T = unknown> extends RawReply {
  /** The parsed body, with ids as strings. */
  data: T;
}

export function headerOf({ headers }: RawReply, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value.join(", ") : value;
}

/** The server's clock, in milliseconds. */
export function serverTimeOf(reply: RawReply): number | undefined {
  return Date.parse(headerOf(reply, "date") ?? "") || undefined;
}

/** Makes a server's words fit for an error: one short line with no control character and no secret. */
export function quotable(text: string, secrets: (string | undefined)[] = []): string {
  const blanked = secrets.reduce<string>(
    (rest, secret) => (secret ? rest.replaceAll(secret, "[secret]") : rest),
    text,
  );
  return blanked
    .replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, " ")
    .trim()
    .slice(0, 500);
}
