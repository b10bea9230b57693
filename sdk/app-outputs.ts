// The outputs of `GitHubApp` that no one child has.
import * as pulumi from "@pulumi/pulumi";
import type { Owner } from "../provider/declaration/target";
import { type Host, parseHost } from "../provider/github/hosts";
import { probotEnv } from "../provider/github/probot-env";
import type { Location } from "./app-reference";
import type { Registration } from "./registration";
import type { ResolvedApp } from "./resolve-app";
import { asConfigured } from "./secret-config";
import type { Settings } from "./settings";

export function hostAt({ server }: Location): pulumi.Output<Host> {
  return pulumi.output(server.host).apply((host) => parseHost(host, server.kind));
}

/**
 * While `Settings` awaits an update, a preview knows none of its outputs. So names come from `Registration` for
 * as long as it has the declared ones, and what uses them stays quiet through a permission change.
 */
export function steadyNames(
  { declaration }: ResolvedApp,
  registration: Registration,
  settings: Settings,
): { name: pulumi.Output<string>; slug: pulumi.Output<string>; owner: pulumi.Output<Owner> } {
  const first = registration.names;
  const named = pulumi
    .all([first.name, declaration.manifest.name])
    .apply(([name, declared]) => (name === declared ? first : settings.names));
  const owner = pulumi
    .all([first.account, declaration.owner])
    .apply(([account, declared]) =>
      account.login.toLowerCase() === declared?.toLowerCase() &&
      (account.type === "enterprise") === (declaration.ownerType === "enterprise")
        ? first.account
        : settings.names.account,
    );
  return { name: named.name, slug: named.slug, owner };
}

/** The id of an app that is adopted, which is known before any child exists. */
export function adoptedId(name: string, { registration }: ResolvedApp): pulumi.Input<string> | undefined {
  if (registration.appId === undefined) return undefined;
  return pulumi
    .output(registration.appId)
    .apply((id) => pulumi.output(asConfigured(name, "appId", String(id).trim())));
}

interface Credentials {
  appId: pulumi.Output<string>;
  privateKey: pulumi.Output<string>;
  clientId: pulumi.Output<string | undefined>;
  clientSecret: pulumi.Output<string | undefined>;
  webhookSecrets: pulumi.Output<string[]>;
}

export function environmentOf(
  app: Credentials,
  host: pulumi.Output<Host>,
): pulumi.Output<Record<string, string>> {
  const { appId, privateKey, clientId, clientSecret, webhookSecrets } = app;
  return pulumi
    .output({ host, appId, privateKey, clientId, clientSecret, webhookSecrets })
    .apply(({ webhookSecrets: [webhookSecret, otherWebhookSecret], ...credentials }) =>
      probotEnv({ ...credentials, webhookSecret, otherWebhookSecret }),
    );
}
