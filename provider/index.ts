// What the stub in every resource's state loads. Its name and `providerFor` are part of the state format.
import { UserError } from "./declaration/user-error";
import { installation } from "./resources/installation/installation";
import { keyRetirement } from "./resources/private-key/key-retirement";
import { privateKey } from "./resources/private-key/private-key";
import { registration } from "./resources/registration/registration";
import { settings } from "./resources/settings/settings";
import type { Context } from "./resources/shared/context";
import type { Lifecycle } from "./resources/shared/lifecycle";
import { webhookConfig } from "./resources/webhook/webhook-config";
import { webhookSecret } from "./resources/webhook/webhook-secret";
import { type DynamicProvider, dynamicProvider, type Named } from "./runtime/dynamic-provider";
import { counted } from "./runtime/provider-process";
import { marking } from "./runtime/secret-marks";

const lifecycles = {
  Registration: registration,
  PrivateKey: privateKey,
  KeyRetirement: keyRetirement,
  Settings: settings,
  WebhookSecret: webhookSecret,
  WebhookConfig: webhookConfig,
  Installation: installation,
};

export type ResourceKind = keyof typeof lifecycles;

/** `contextFor` stands in for the real world, which is the default. `native` is for the plugin. */
export function providerFor(
  kind: ResourceKind,
  contextFor?: (resource: string) => Context,
  native = false,
): DynamicProvider {
  if (Object.hasOwn(lifecycles, kind)) {
    const provider = dynamicProvider(kind, lifecycles[kind] as Lifecycle<Named, Named>, contextFor, native);
    return contextFor ? provider : counted(native ? provider : marking(provider));
  }
  throw new UserError(
    `This release of pulumi-github-app has no resource ${String(kind)}. Upgrade the package.`,
  );
}
