import * as pulumi from "@pulumi/pulumi";
import type { KeyStore } from "../provider/declaration/key-store";
import type { Manifest } from "../provider/declaration/manifest";
import { PROVISIONAL_HOOK_URL } from "../provider/declaration/provisional";
import { RecoveryFile } from "../provider/resources/registration/recovery-file";
import type { RegistrationInputs, RegistrationState } from "../provider/resources/registration/registration";
import type { Names } from "../provider/resources/shared/access";
import { parseHost } from "../provider/github/hosts";
import { foldersFrom } from "../provider/runtime/environment";
import { type HostArgs, locate, type Location } from "./app-reference";
import { installedOn } from "./declared-beside";
import { DynamicResource } from "./dynamic-resource";
import { declarationOf, type ManifestArgs, type OwnerArgs } from "./manifest-args";
import { isMocked } from "./mocks";
import { definePemOutputs, unlessProgramFailed } from "./pem-outputs";
import { noteStore } from "./prepare-resource";
import { secretKeysOf } from "./secret-keys";

/** The credentials of an app that exists. */
export interface AdoptionArgs {
  /** With `privateKey`, adopts this app in place of registering one. */
  appId?: pulumi.Input<string | number>;
  /** One of the app's private keys, in any usual spelling. */
  privateKey?: pulumi.Input<string>;
  /** Needed with `clientSecret` only on a host that does not report it. */
  clientId?: pulumi.Input<string>;
  /** A client secret made on GitHub. It is verified before it is published. */
  clientSecret?: pulumi.Input<string>;
  /**
   * Leaves the app on GitHub when it is destroyed.
   * @default true for an adopted app, else false
   */
  retainOnDestroy?: boolean;
}

export interface RegistrationArgs extends HostArgs, OwnerArgs, AdoptionArgs {
  /** What to register. Later edits are not this resource's to apply: see `Settings` and `WebhookConfig`. */
  manifest?: ManifestArgs;
  /**
   * Keeps the app's keys in a store that signs with them and never hands them out.
   * @example { kind: "vault", address: "https://vault.example.com", key: "review-bot-prod" }
   */
  keyStore?: KeyStore;
}

/** What `GitHubApp` adds, for the preview alone. */
export type PreviewArgs = Pick<RegistrationInputs, "delivery" | "lock">;

/** An app's identity, and the credentials that GitHub hands out once. */
export class Registration extends DynamicResource<RegistrationInputs, RegistrationState> {
  /** The host, for other resources. */
  readonly location: Location;
  /** The app's numeric id. */
  readonly appId = this.output("appId");
  /** The app's id in the GraphQL API. */
  readonly nodeId = this.output("nodeId");
  /** The OAuth client id. */
  readonly clientId = this.optional("clientId");
  /** Secret. Undefined for an adopted app unless it was supplied. */
  readonly clientSecret = this.optional("clientSecret");
  /** Secret. The first key, which is dead after a rotation: consumers take `PrivateKey`'s. */
  declare readonly privateKey: pulumi.Output<string>;
  /** Secret. The same, or with a store the reference to that key. */
  readonly signingKey = this.output("privateKey");
  /** Where the app's keys are kept, if not in state. */
  readonly keyStore: KeyStore | undefined;
  /** Secret. The first webhook secret. Undefined for an adopted app, or one registered without a webhook. */
  readonly webhookSecret = this.optional("webhookSecret");
  /** The name, slug and owner as this resource last saw them. `Settings` has today's. */
  readonly names: pulumi.Output<Names> = pulumi.output({
    name: this.output("name"),
    slug: this.output("slug"),
    account: this.output("account"),
  });
  /** What the app was registered with, under GitHub's key names. Empty for an adopted app. */
  readonly registered: pulumi.Output<Manifest> = this.output("manifest");
  /** Whether the app existed before this resource. */
  readonly adopted = this.output("adopted");
  /** Whether a destroy leaves the app on GitHub. */
  readonly retained = this.output("retain");

  constructor(name: string, args: RegistrationArgs & PreviewArgs, opts?: pulumi.CustomResourceOptions) {
    const location = locate(name, args);
    const { appId, privateKey, clientId, clientSecret, keyStore, manifest = {} } = args;
    noteStore(location.server, keyStore);
    const declaration = declarationOf(name, { ...args, manifest });
    const inputs = {
      ...location,
      ...declaration,
      manifest: withProvisionalHook(declaration.manifest),
      recoveryKey: recoveryKeyOf(name, opts?.parent),
      appId: appId === undefined ? undefined : pulumi.output(appId).apply((id) => String(id).trim()),
      ...{ privateKey, clientId, clientSecret },
      keyStore: keyStore && unlessProgramFailed(keyStore),
      secretKeys: secretKeysOf(declaration.manifest),
      retain: args.retainOnDestroy,
      delivery: args.delivery,
      lock: args.lock,
      installedOn: installedOn(location),
    };
    super(
      name,
      {
        kind: "Registration",
        inputs,
        outputs: [
          ...(["appId", "nodeId", "clientId", "clientSecret", "privateKey", "webhookSecret"] as const),
          ...(["name", "slug", "account", "manifest", "adopted", "retain"] as const),
        ],
        secrets: ["privateKey", "clientSecret", "webhookSecret"],
      },
      opts,
    );
    this.location = location;
    this.keyStore = keyStore;
    definePemOutputs<Registration>(this, { name, keyStore }, { privateKey: () => this.signingKey });

    // The engine resolves a resource's outputs only after it has saved them.
    if (pulumi.runtime.isDryRun()) return;
    pulumi.all([location.server.host, inputs.recoveryKey, this.appId]).apply(([host, key, id]) => {
      if (id) new RecoveryFile(foldersFrom(process.env).recovery, parseHost(host), key).release(id);
    });
  }
}

/** A webhook URL that is still to come may be that of a receiver which waits for this resource's credentials. */
function withProvisionalHook(manifest: Manifest): Manifest {
  const hook = manifest.hook_attributes;
  const url: unknown = hook?.url;
  const pending = pulumi.Output.isInstance(url) || url instanceof Promise;
  return pending ? { ...manifest, hook_attributes: { ...hook, url: PROVISIONAL_HOOK_URL } } : manifest;
}

/** Tells this registration from every other: two components may each have a child of one name. */
async function recoveryKeyOf(name: string, parent?: pulumi.Resource): Promise<string> {
  const stack = [isMocked() ? "" : pulumi.getOrganization(), pulumi.getProject(), pulumi.getStack()];
  // As an output, the URN would make this resource depend on its parent's children, itself included.
  const urn = await new Promise((resolve) => pulumi.output(parent?.urn ?? "").apply(resolve));
  return [...stack, String(urn).split("::").slice(2).join("::"), name].join("/");
}
