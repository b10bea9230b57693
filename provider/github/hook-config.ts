import { isRecord } from "../declaration/values";
import type { AppClient } from "./app-client";
import { unlessNotFound } from "./errors";

export interface HookConfig {
  url: string;
  contentType: "json" | "form";
  insecureSsl: boolean;
  /** GitHub masks the secret, so only its presence can be seen. */
  hasSecret: boolean;
}

export interface HookConfigUpdate extends Omit<HookConfig, "hasSecret"> {
  /** Whether GitHub keeps a secret that is left out is not documented, so pass it whenever it is known. */
  secret?: string;
}

const path = "/app/hook/config";

/** Undefined for an app whose webhook is missing or inactive: GitHub answers 404 for both. */
export async function getHookConfig(client: AppClient): Promise<HookConfig | undefined> {
  const reply = await unlessNotFound(client.request<Record<string, unknown>>({ path, expect: isRecord }));
  return reply && toHookConfig(reply.data);
}

export async function updateHookConfig(client: AppClient, update: HookConfigUpdate): Promise<HookConfig> {
  const { url, contentType, insecureSsl, secret } = update;
  const { data } = await client.request<Record<string, unknown>>({
    method: "PATCH",
    path,
    body: { url, content_type: contentType, insecure_ssl: insecureSsl ? "1" : "0", secret },
    secrets: [secret],
    expect: isRecord,
  });
  return toHookConfig(data);
}

/** Changes the secret alone, if GitHub shows a webhook. */
export async function setHookSecret(client: AppClient, secret: string): Promise<void> {
  const live = await getHookConfig(client);
  if (live) await updateHookConfig(client, { ...live, secret });
}

// Every field is optional, and `insecure_ssl` comes as a string or as a number.
function toHookConfig(data: Record<string, unknown>): HookConfig {
  return {
    url: typeof data.url === "string" ? data.url : "",
    contentType: data.content_type === "json" ? "json" : "form",
    insecureSsl: Number(data.insecure_ssl) === 1,
    hasSecret: Boolean(data.secret),
  };
}
