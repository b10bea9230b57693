import { isTransient, RateLimitError } from "./errors";
import { type OAuthApp, OAuthError, postOAuth, TOKEN_PATH, unlessRefused } from "./oauth";
import { defaultTransport } from "./transport";
import { toUserToken, type UserToken } from "./user-tokens";

/** A device flow under way. Show the user `userCode` and `verificationUrl`; `deviceCode` is secret. */
export interface DeviceFlow {
  userCode: string;
  verificationUrl: string;
  deviceCode: string;
  expiresAt: string;
  intervalSeconds: number;
}

interface DeviceAnswer {
  device_code: string;
  user_code: string;
  verification_uri: string;
  expires_in?: number;
  interval?: number;
}

export async function startDeviceFlow(app: OAuthApp): Promise<DeviceFlow> {
  const answer = unlessRefused<DeviceAnswer>(
    await postOAuth(app, { path: "/login/device/code", parameters: {}, answer: "device_code" }),
  );
  const now = (app.transport ?? defaultTransport()).now();
  return {
    userCode: answer.user_code,
    verificationUrl: answer.verification_uri,
    deviceCode: answer.device_code,
    expiresAt: new Date(now + Number(answer.expires_in ?? 900) * 1000).toISOString(),
    intervalSeconds: Number(answer.interval ?? 5),
  };
}

/** Polls at GitHub's pace until the user has answered, the code has expired or `signal` aborts. */
export async function finishDeviceFlow(
  app: OAuthApp,
  flow: DeviceFlow,
  { signal }: { signal?: AbortSignal } = {},
): Promise<UserToken> {
  const transport = app.transport ?? defaultTransport();
  const parameters = {
    device_code: flow.deviceCode,
    grant_type: "urn:ietf:params:oauth:grant-type:device_code",
  };
  let interval = flow.intervalSeconds;
  while (transport.now() < Date.parse(flow.expiresAt)) {
    await transport.sleep(interval * 1000);
    signal?.throwIfAborted();
    const answer = await postOAuth(app, { path: TOKEN_PATH, parameters, answer: "access_token", once: true })
      // The next poll is the retry.
      .catch((error: unknown): Record<string, unknown> => {
        if (!isTransient(error) || error instanceof RateLimitError) throw error;
        return { error: "authorization_pending" };
      });
    // GitHub's documentation spells the expiry both ways.
    if (answer.error === "token_expired") break;
    if (answer.error === "slow_down") interval = Math.max(Number(answer.interval) || 0, interval + 5);
    else if (answer.error !== "authorization_pending") return toUserToken(app, answer);
  }
  throw new OAuthError("expired_token");
}
