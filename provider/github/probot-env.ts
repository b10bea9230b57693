import type { Host } from "./hosts";

export interface AppCredentials {
  host: Host;
  appId: string;
  privateKey: string;
  clientId?: string;
  clientSecret?: string;
  /** The secret that GitHub signs with. */
  webhookSecret?: string;
  /** The secret that a receiver must also accept during a rotation. */
  otherWebhookSecret?: string;
}

/** The credentials under the names that Probot reads. */
export function probotEnv(credentials: AppCredentials): Record<string, string> {
  const { host } = credentials;
  const web = new URL(host.web);
  const elsewhere = host.api !== "https://api.github.com";
  const variables = {
    APP_ID: credentials.appId,
    PRIVATE_KEY: credentials.privateKey,
    WEBHOOK_SECRET: credentials.webhookSecret,
    WEBHOOK_SECRET_FALLBACK: credentials.otherWebhookSecret,
    GITHUB_CLIENT_ID: credentials.clientId,
    GITHUB_CLIENT_SECRET: credentials.clientSecret,
    GHE_HOST: elsewhere ? web.host : undefined,
    GHE_PROTOCOL: web.protocol === "http:" ? "http" : undefined,
  };
  return Object.fromEntries(
    Object.entries(variables).filter((entry): entry is [string, string] => !!entry[1]),
  );
}
