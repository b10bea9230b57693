import type { KeyObject } from "node:crypto";
import { UserError } from "../declaration/user-error";
import { type Call, callApi, type Caller, type Endpoint } from "./api";
import { ApiError, isClockComplaint } from "./errors";
import type { Reply } from "./http";
import { readPrivateKey } from "./keys";
import { defaultTransport, type Transport } from "./transport";

/** Calls GitHub as the app itself. */
export interface AppClient extends Caller {
  appId: string;
  transport: Transport;
  /** A JWT that is good for at least another minute. */
  jwt(): Promise<string>;
  /** GitHub's time in milliseconds, as far as it is known to differ from ours. */
  now(): number;
}

export interface AppClientOptions extends Endpoint {
  /** The app's id. Its client id works too, except on GHES before 3.18. */
  appId: string | number;
  privateKey: string | Uint8Array;
}

// GitHub allows ten minutes. A minute's room at each end lets small clock errors pass unnoticed.
const BACKDATE_SECONDS = 60;
const LIFETIME_SECONDS = 540;
const RENEW_SECONDS = 120;

export function createAppClient(options: AppClientOptions): AppClient {
  const { host, transport = defaultTransport() } = options;
  const appId = parseAppId(options.appId);
  const key = readPrivateKey(options.privateKey);
  let skewMs = 0;
  let current: { jwt: Promise<string>; signedAt: number } | undefined;

  const now = (): number => transport.now() + skewMs;

  function jwt(): Promise<string> {
    const seconds = Math.floor(now() / 1000);
    const age = seconds - (current?.signedAt ?? 0);
    if (!current || age < 0 || age > LIFETIME_SECONDS - RENEW_SECONDS) {
      current = { jwt: sign(appId, key, seconds), signedAt: seconds };
    }
    return current.jwt;
  }

  async function request<T>(call: Call): Promise<Reply<T>> {
    const credential = { kind: "jwt", header: async () => `Bearer ${await jwt()}` } as const;
    const send = (): Promise<Reply<T>> => callApi<T>({ host, transport }, { ...call, credential });
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof ApiError && isClockComplaint(error) && error.serverTime)) throw error;
      skewMs = error.serverTime - transport.now();
      current = undefined;
      return send();
    }
  }

  return { host, appId, transport, jwt, now, request };
}

function parseAppId(value: string | number): string {
  const text = String(value).trim();
  if (/^([1-9]\d{0,18}|Iv[\w.]{4,30})$/.test(text)) return text;
  throw new UserError(
    'The app id must be a number, such as 12345. The app\'s settings page shows it as "App ID".',
  );
}

async function sign(appId: string, key: KeyObject, seconds: number): Promise<string> {
  const { CompactSign } = await import("jose/jws/compact/sign");
  // Old GHES takes the issuer only as a bare number, which jose's JWT builder does not allow.
  const issuer = /^\d+$/.test(appId) ? appId : `"${appId}"`;
  const claims = `{"iat":${seconds - BACKDATE_SECONDS},"exp":${seconds + LIFETIME_SECONDS},"iss":${issuer}}`;
  return new CompactSign(Uint8Array.from(Buffer.from(claims)))
    .setProtectedHeader({ alg: "RS256", typ: "JWT" })
    .sign(key);
}
