import * as pulumi from "@pulumi/pulumi";
import type { ResourceKind } from "../provider";
import type { ConfigKey } from "../provider/declaration/stack-config";
import { isRecord } from "../provider/declaration/values";
import { secretConfigOf } from "./stack-config";

// Pulumi tracks secrecy by property name, and GitHub hands much of the config back under other names.

const OWNER = ["Registration:account", "Settings:account", "PrivateKey:account"];

/** Each place that a key's value reaches: a property of any resource, or of one kind as `Kind:property`. */
const PLACES: Record<ConfigKey, string[]> = {
  host: ["server.host", "Installation:url", "approvalUrl", "KeyRetirement:slot"],
  hostKind: ["server.kind"],
  ghesVersion: ["server.ghesVersion"],
  caFile: ["server.ca"],
  owner: ["owner.login", ...OWNER],
  ownerType: ["owner.type", ...OWNER],
  manifest: ["revision.file", "lock"],
  name: ["manifest.name", "name", "slug", "actual"],
  url: ["manifest.url", "actual"],
  webhookUrl: ["WebhookConfig:url"],
  webhookActive: ["manifest.hook_attributes.active", "active"],
  webhookContentType: ["contentType", "delivery"],
  webhookInsecureSsl: ["insecureSsl", "delivery"],
  callbackUrls: ["manifest.callback_urls", "actual"],
  setupUrl: ["manifest.setup_url", "actual"],
  omitPermissions: ["manifest.default_permissions", "actual", "permissions", "awaitingApproval"],
  omitEvents: ["manifest.default_events", "actual"],
  allowUnlisted: ["allowUnlisted"],
  appId: ["appId", "nodeId", "KeyRetirement:slot"],
  clientId: ["clientId"],
  installations: ["account", "url", "approvalUrl", "repositories", "repositoryIds", "enterprise"].map(
    (property) => `Installation:${property}`,
  ),
  keyStore: ["keyStore", "privateKey", "retiring"],
  keyRotation: ["PrivateKey:rotation", "PrivateKey:version", "KeyRetirement:overlap"],
  webhookSecretRotation: ["WebhookSecret:rotation", "WebhookSecret:version"],
  retainOnDestroy: ["retain"],
  // Each resource keeps its credentials secret in any case, and the rest reach no resource.
  ...{ privateKey: [], clientSecret: [], webhookSecret: [], installationToken: [] },
  ...{ receiptKey: [], receiptPublicKey: [], interactive: [], stepTimeout: [] },
};

type Inputs = Record<string, unknown>;

/** Makes a secret of every input and output of a resource that holds a value which was set with `--secret`. */
export function keepConfigSecret(kind: ResourceKind, inputs: Inputs): { inputs: Inputs; outputs: string[] } {
  const paths = secretConfigOf(String(inputs.resource))
    .flatMap((key) => PLACES[key])
    .filter((place) => !place.includes(":") || place.startsWith(`${kind}:`))
    .map((place) => place.slice(place.indexOf(":") + 1).split("."));
  return {
    inputs: paths.reduce(hide, inputs) as Inputs,
    outputs: [...new Set(paths.map(([property = ""]) => property))],
  };
}

function hide(value: unknown, [key, ...rest]: string[]): unknown {
  if (value === undefined) return value;
  if (key === undefined || pulumi.Output.isInstance(value)) return pulumi.secret(value);
  return isRecord(value) && key in value ? { ...value, [key]: hide(value[key], rest) } : value;
}

/** A value of the config as a program should see it: a secret, if the stack stores it as one. */
export function asConfigured<T>(
  resource: string,
  key: ConfigKey,
  value: T,
): T | pulumi.Output<NonNullable<T>> {
  const secret = Boolean(value) && secretConfigOf(resource).includes(key);
  return secret ? (pulumi.secret(value) as pulumi.Output<NonNullable<T>>) : value;
}
