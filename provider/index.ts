// What the stub in every resource's state loads. Its name and `providerFor` are part of the state format.
import { UserError } from "./declaration/user-error";
import { installation } from "./resources/installation/installation";
import { keyRetirement } from "./resources/private-key/key-retirement";
import { privateKey } from "./resources/private-key/private-key";
import { registration } from "./resources/registration/registration";
import { settings } from "./resources/settings/settings";
import { webhookConfig } from "./resources/webhook/webhook-config";
import { webhookSecret } from "./resources/webhook/webhook-secret";
import { type DynamicProvider, dynamicProvider } from "./runtime/dynamic-provider";

const providers = {
  Registration: dynamicProvider(registration),
  PrivateKey: dynamicProvider(privateKey),
  KeyRetirement: dynamicProvider(keyRetirement),
  Settings: dynamicProvider(settings),
  WebhookSecret: dynamicProvider(webhookSecret),
  WebhookConfig: dynamicProvider(webhookConfig),
  Installation: dynamicProvider(installation),
};

export type ResourceKind = keyof typeof providers;

export function providerFor(kind: ResourceKind): DynamicProvider {
  if (Object.hasOwn(providers, kind)) return providers[kind];
  throw new UserError(
    `This release of pulumi-github-app has no resource ${String(kind)}. Upgrade the package.`,
  );
}
