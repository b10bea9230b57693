import * as pulumi from "@pulumi/pulumi";
import type { WebhookConfigInputs, WebhookConfigState } from "../provider/resources/webhook/observe";
import { accessTo, type AppReference } from "./app-reference";
import { DynamicResource, replaceable } from "./dynamic-resource";

/** How GitHub delivers events. */
export interface DeliveryArgs {
  /** Whether GitHub delivers at all. Changing it is a step. */
  active?: boolean;
  /** How a delivery's body is encoded. */
  contentType?: "json" | "form";
  /** Stops GitHub from checking the receiver's TLS certificate. */
  insecureSsl?: boolean;
}

/** What is left out stays as GitHub has it. */
export interface WebhookConfigArgs extends DeliveryArgs {
  /** The app to act as. */
  app: AppReference;
  /** Where GitHub delivers. Giving one makes the webhook active, unless `active` says otherwise. */
  url?: pulumi.Input<string>;
  /** What GitHub signs with. A change is made last in an update, once everything else is deployed. */
  secret?: pulumi.Input<string | undefined>;
  /**
   * Says that GitHub has `secret` already, so that creating this resource does not send it.
   * @default false
   */
  adopted?: pulumi.Input<boolean>;
}

/** An app's webhook. Destroying this leaves the webhook as it is, because no API removes one. */
export class WebhookConfig extends DynamicResource<WebhookConfigInputs, WebhookConfigState> {
  /** Where GitHub delivers. Undefined while GitHub does not show the webhook. */
  readonly url = this.optional("url");
  /** Whether GitHub delivers. */
  readonly active = this.output("active");

  constructor(name: string, args: WebhookConfigArgs, opts?: pulumi.CustomResourceOptions) {
    const { url, contentType, insecureSsl, adopted } = args;
    super(
      name,
      {
        kind: "WebhookConfig",
        inputs: {
          ...accessTo(name, args.app),
          ...{ url, contentType, insecureSsl, adopted },
          urlIsSecret: url === undefined ? undefined : pulumi.isSecret(pulumi.output(url)),
          active: args.active ?? (url === undefined ? undefined : true),
          secret: pulumi.output(args.secret).apply((secret) => secret ?? ""),
        },
        outputs: ["url", "active"],
        secrets: ["privateKey", "secret"],
      },
      replaceable(opts),
    );
  }
}
