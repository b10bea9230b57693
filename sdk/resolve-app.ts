import path from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { type AppManifest, fromManifest, toManifest } from "../provider/declaration/app-manifest";
import { lockPathFor, readLock } from "../provider/declaration/lock-file";
import { resolveStack } from "../provider/declaration/resolve";
import type { ConfigKey, StackConfig } from "../provider/declaration/stack-config";
import { defined } from "../provider/declaration/values";
import type { Revision } from "../provider/resources/settings/settings";
import type { AnyWebhookArgs, AppArgs } from "./github-app-args";
import { loadManifest } from "./load-manifest";
import { type ManifestArgs, type OwnerArgs, requireManifest } from "./manifest-args";
import { foresee } from "./policy";
import type { RegistrationArgs } from "./registration";
import { asConfigured } from "./secret-config";
import { configOf, projectRoot } from "./stack-config";

const LATE_KEYS = ["name", "url", "callbackUrls", "setupUrl"] as const;

/** An app as the current stack deploys it. */
export interface ResolvedApp extends Pick<
  AppArgs,
  "installations" | "keyStore" | "webhookSecret" | "keyRotation" | "webhookSecretRotation"
> {
  registration: RegistrationArgs;
  declaration: OwnerArgs & { manifest: ManifestArgs };
  webhook: AnyWebhookArgs;
  revision: Revision;
  warnings: string[];
}

/** Lays the stack's lock, its config and the program's arguments over the manifest, in that order. */
export function resolveApp(resource: string, args: AppArgs & { webhook?: AnyWebhookArgs }): ResolvedApp {
  const config = configOf(resource);
  const configured = <Key extends ConfigKey>(key: Key) => asConfigured(resource, key, config[key]);
  const {
    manifest: given = config.manifest ? loadManifest(path.resolve(projectRoot(), config.manifest)) : {},
    webhook: webhookArgs = {},
    host = configured("host"),
    hostKind,
    ghesVersion,
    caFile,
    owner = configured("owner"),
    ownerType = config.ownerType,
    allowUnlisted = config.allowUnlisted,
    omitPermissions = config.omitPermissions,
    omitEvents = config.omitEvents,
    appId = config.appId,
    privateKey = config.privateKey,
    clientId = config.clientId,
    clientSecret = config.clientSecret,
    retainOnDestroy = config.retainOnDestroy,
    webhookSecret = config.webhookSecret,
    installations = config.installations,
    keyStore = config.keyStore,
    keyRotation,
    webhookSecretRotation,
    // A misspelled argument ends up here, and the check of the manifest reports it.
    ...inline
  } = args;

  const base = requireManifest(resource, given);
  const file = base.source ?? path.join(projectRoot(), `${resource}.yml`);
  const { name, url, callbackUrls, setupUrl } = inline;
  const { manifest, shared, revision } = resolveStack({
    declared: toManifest({ ...base, ...defined(inline) } as AppManifest),
    lock: readLock(lockPathFor(file, pulumi.getStack())),
    config: { ...config, omitPermissions, omitEvents },
  });
  const { hook_attributes: hook, redirect_url, ...settings } = manifest;

  // What an adopted app's declaration leaves out stays as it is on GitHub. A new app has no such past.
  const adopting = appId !== undefined;
  const defaults = adopting ? {} : { name: `${resource}-${pulumi.getStack()}`, description: "" };
  const late = defined({ name, url, callbackUrls, setupUrl });
  const fromConfig = defined(Object.fromEntries(LATE_KEYS.map((key) => [key, configured(key)])));
  const own = { ...defaults, ...withStrays(settings), ...fromConfig, ...late };
  const webhook = resolveWebhook({ ...hook, ...defined(webhookArgs) }, config, adopting);
  const rotation = { ...config.keyRotation, ...defined(keyRotation ?? {}) };
  foresee(resource, {
    webhook,
    keyRotation: rotation,
    installations,
    manifest: { ...settings, ...defined({ callback_urls: callbackUrls }) },
  });
  if (webhookArgs.url === undefined && config.webhookUrl) webhook.url = configured("webhookUrl");
  const declaration = { manifest: own, owner, ownerType, allowUnlisted };
  return {
    registration: {
      ...{ host, hostKind, ghesVersion, caFile, appId, privateKey, clientId, clientSecret, retainOnDestroy },
      ...{ ...declaration, keyStore },
    },
    declaration,
    webhook,
    revision: { id: revision, shared, file: path.relative(projectRoot(), file).replaceAll(path.sep, "/") },
    webhookSecret,
    installations,
    keyStore,
    keyRotation: unlessEmpty(rotation),
    webhookSecretRotation: unlessEmpty({
      ...config.webhookSecretRotation,
      ...defined(webhookSecretRotation ?? {}),
    }),
    warnings: base.warnings ?? [],
  };
}

/** An empty input would still be written to state. */
function unlessEmpty<Fields extends object>(fields: Fields): Fields | undefined {
  return Object.keys(fields).length > 0 ? fields : undefined;
}

function resolveWebhook(merged: AnyWebhookArgs, config: StackConfig, adopting: boolean): AnyWebhookArgs {
  return {
    ...merged,
    url: merged.url || undefined,
    active: merged.active ?? (merged.url ? true : adopting ? undefined : false),
    contentType: merged.contentType ?? config.webhookContentType ?? (adopting ? undefined : "json"),
    insecureSsl: merged.insecureSsl ?? config.webhookInsecureSsl ?? (adopting ? undefined : false),
  };
}

/** `fromManifest`, but with the keys that it does not know, for the check to report. */
function withStrays(manifest: ReturnType<typeof toManifest>): ManifestArgs {
  const known = fromManifest(manifest);
  const spelled = toManifest(known);
  return { ...Object.fromEntries(Object.entries(manifest).filter(([key]) => !(key in spelled))), ...known };
}
