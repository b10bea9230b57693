// What the stub in every resource's state loads. Its name and `providerFor` are part of the state format.
import { UserError } from "./declaration/user-error";
import { installation } from "./resources/installation/installation";
import { keyRetirement } from "./resources/private-key/key-retirement";
import { privateKey } from "./resources/private-key/private-key";
import { registration } from "./resources/registration/registration";
import { settings } from "./resources/settings/settings";
import type { Context } from "./resources/shared/context";
import { webhookConfig } from "./resources/webhook/webhook-config";
import { webhookSecret } from "./resources/webhook/webhook-secret";
import { type DynamicProvider, dynamicProvider } from "./runtime/dynamic-provider";
import { startRun } from "./runtime/run-context";

let run: ((resource: string) => Context) | undefined;
const contextOf = (resource: string): Context => (run ??= startRun(process.env))(resource);

const providers = {
  Registration: dynamicProvider(registration, contextOf),
  PrivateKey: dynamicProvider(privateKey, contextOf),
  KeyRetirement: dynamicProvider(keyRetirement, contextOf),
  Settings: dynamicProvider(settings, contextOf),
  WebhookSecret: dynamicProvider(webhookSecret, contextOf),
  WebhookConfig: dynamicProvider(webhookConfig, contextOf),
  Installation: dynamicProvider(installation, contextOf),
};

export type ResourceKind = keyof typeof providers;

export function providerFor(kind: ResourceKind): DynamicProvider {
  if (Object.hasOwn(providers, kind)) return providers[kind];
  throw new UserError(
    `This release of pulumi-github-app has no resource ${String(kind)}. Upgrade the package.`,
  );
}
