import * as pulumi from "@pulumi/pulumi";
import type { ConsumerCredentials } from "../provider/declaration/consumers/credentials";
import type { ConsumerName } from "../provider/declaration/consumers/table";
import type { KeyStore } from "../provider/declaration/key-store";
import type { Owner } from "../provider/declaration/target";
import { appPages } from "../provider/github/pages";
import type { StoredKey } from "../provider/key-stores/reference";
import { noteAliases } from "./aliases";
import { adoptedId, environmentOf, hostAt, steadyNames } from "./app-outputs";
import type { Location } from "./app-reference";
import { forPreview, hookForSettings, withHook } from "./child-args";
import { credentialsFor, type CredentialsOptions } from "./credentials-for";
import type { AppArgs } from "./github-app-args";
import type { Installation } from "./installation";
import { installAll } from "./installations";
import { definePemOutputs } from "./pem-outputs";
import { PrivateKey } from "./private-key";
import { Registration } from "./registration";
import { resolveApp } from "./resolve-app";
import { Settings } from "./settings";
import { traceProgramOnly, untraced } from "./untraced";
import { type DeliveryArgs, WebhookConfig } from "./webhook-config";
import { WebhookSecret } from "./webhook-secret";

/** For an app that this program registers, `contentType` defaults to `"json"` and `insecureSsl` to false. */
export interface WebhookArgs extends DeliveryArgs {
  /**
   * Where GitHub delivers events. A function gets the app once its credentials exist, so that a receiver can
   * take them and give back its URL in the same `pulumi up`.
   * @example (app) => new Receiver("bot", { env: app.env }).url
   */
  url?: pulumi.Input<string> | ((app: GitHubApp) => pulumi.Input<string>);
}

/** An argument wins over the stack's `github-app:` config, which wins over the manifest. */
export interface GitHubAppArgs extends AppArgs {
  /** Where and how GitHub delivers events. */
  webhook?: WebhookArgs;
}

/**
 * A GitHub App, from its registration to its deletion.
 *
 * @example Declare it once. Each stack's `github-app:` config gives its host, owner, name and URLs.
 * ```ts
 * const bot = new GitHubApp("review-bot", { manifest: loadManifest("app.yml") });
 * export const env = bot.env;
 * ```
 * @example Adopt an app that exists, and rotate its key every 90 days.
 * ```ts
 * new GitHubApp("review-bot", {
 *   manifest: loadManifest("app.yml"),
 *   appId: "12345",
 *   privateKey: new pulumi.Config().requireSecret("key"),
 *   keyRotation: { every: "90 days" },
 * });
 * ```
 */
export class GitHubApp extends pulumi.ComponentResource {
  /** The app's numeric id. */
  readonly appId: pulumi.Output<string>;
  /** The app's id in the GraphQL API. */
  readonly nodeId: pulumi.Output<string>;
  /** The OAuth client id. */
  readonly clientId: pulumi.Output<string | undefined>;
  /** The app's name on GitHub. */
  readonly name: pulumi.Output<string>;
  /** The name as it appears in URLs. */
  readonly slug: pulumi.Output<string>;
  /** Who the app acts as, such as `review-bot[bot]`. */
  readonly botLogin: pulumi.Output<string>;
  /** The account that owns the app. */
  readonly owner: pulumi.Output<Owner>;
  /** The app's settings page. */
  readonly settingsUrl: pulumi.Output<string>;
  /** The page where an account installs the app. */
  readonly installUrl: pulumi.Output<string>;
  /** The base URL of the host's REST API. */
  readonly apiUrl: pulumi.Output<string>;
  /** The revision that this stack runs. */
  readonly revision: pulumi.Output<string>;
  /** Whether the app existed before this stack. */
  readonly adopted: pulumi.Output<boolean>;

  /** Secret. The key in use, as PKCS#1 PEM. With a `keyStore`, reading it is an error. */
  declare readonly privateKey: pulumi.Output<string>;
  /** Secret. The same key as PKCS#8 PEM, for WebCrypto and Java. */
  declare readonly privateKeyPkcs8: pulumi.Output<string>;
  /** Secret. What `createAppClient` takes as `privateKey`: the PEM, or the reference to the key in its store. */
  readonly signingKey: pulumi.Output<string>;
  /** With a `keyStore`, names the key in use there. */
  readonly storedKey: pulumi.Output<StoredKey | undefined>;
  /** The key's fingerprint, which GitHub shows after `SHA256:`. */
  readonly fingerprint: pulumi.Output<string>;
  /** The key's fingerprint on an old GHES. */
  readonly sha1Fingerprint: pulumi.Output<string>;
  /** Secret. Undefined for an adopted app unless it was supplied. */
  readonly clientSecret: pulumi.Output<string | undefined>;
  /** Secret. What GitHub signs deliveries with. Undefined for an adopted app unless it was supplied. */
  readonly webhookSecret: pulumi.Output<string | undefined>;
  /** Secret. Every secret that a receiver should accept: one, or two during a rotation. */
  readonly webhookSecrets: pulumi.Output<string[]>;
  /** Secret. The credentials under Probot's names: `APP_ID`, `PRIVATE_KEY`, `WEBHOOK_SECRET` and the rest. With a `keyStore`, reading it is an error. */
  declare readonly env: pulumi.Output<Record<string, string>>;

  /** The host, for other resources. */
  readonly location: Location;
  /** Where the app's keys are kept, if not in state. */
  readonly keyStore: KeyStore | undefined;
  /** The child that holds the app's identity. */
  readonly registration: Registration;
  /** The child that holds its keys. */
  readonly key: PrivateKey;
  /** The child that holds its settings. */
  readonly settings: Settings;
  /** The child that holds its webhook. */
  readonly webhookConfig: WebhookConfig;
  /** The child of each declared installation, by its account as declared. */
  readonly installations: Record<string, Installation>;

  constructor(
    name: string,
    { consumers, ...args }: GitHubAppArgs = {},
    opts?: pulumi.ComponentResourceOptions,
  ) {
    const app = resolveApp(name, args);
    const restoreTraces = traceProgramOnly();
    try {
      super("github-app:index:GitHubApp", name, {}, opts);
    } finally {
      restoreTraces();
    }
    for (const warning of app.warnings) void pulumi.log.warn(warning, this);
    noteAliases(this, name, opts);
    const parent = { parent: this };

    const registration = untraced(
      () => new Registration(name, { ...withHook(app), ...forPreview(app) }, parent),
    );
    const { privateKey } = app.registration;
    const key = untraced(
      () => new PrivateKey(name, { registration, privateKey, rotation: app.keyRotation, consumers }, parent),
    );
    const secretArgs = {
      initialSecret: registration.webhookSecret,
      secret: app.webhookSecret,
      rotation: app.webhookSecretRotation,
      consumers,
    };
    const secret = untraced(() => new WebhookSecret(name, { ...secretArgs, app: key }, parent));
    const settingsArgs = {
      ...app.declaration,
      app: key,
      registration,
      revision: app.revision,
      webhookUrl: hookForSettings(app),
    };
    // A destroy asks for the app's deletion in `Settings`, which this order puts before the secret is gone.
    const settings = untraced(() => new Settings(name, settingsArgs, { ...parent, dependsOn: secret }));

    this.registration = registration;
    this.key = key;
    this.settings = settings;
    this.location = registration.location;
    this.appId = registration.appId;
    this.nodeId = registration.nodeId;
    this.clientId = registration.clientId;
    this.clientSecret = registration.clientSecret;
    this.adopted = registration.adopted;
    this.keyStore = key.keyStore;
    this.signingKey = key.signingKey;
    this.storedKey = key.storedKey;
    this.fingerprint = key.fingerprint;
    this.sha1Fingerprint = key.sha1Fingerprint;
    this.webhookSecret = secret.secret;
    this.webhookSecrets = secret.secrets;
    this.revision = settings.revision.apply((id) => id ?? app.revision.id);

    const host = hostAt(this.location);
    const names = steadyNames(app, registration, settings);
    this.name = names.name;
    this.slug = names.slug;
    this.owner = names.owner;
    this.botLogin = pulumi.interpolate`${names.slug}[bot]`;
    this.apiUrl = host.apply(({ api }) => api);
    const pages = pulumi.all([host, names.owner, names.slug]).apply((where) => appPages(...where));
    this.settingsUrl = pages.general;
    this.installUrl = pages.install;
    definePemOutputs<GitHubApp>(
      this,
      { name, keyStore: key.keyStore },
      {
        privateKey: () => key.privateKey,
        privateKeyPkcs8: () => key.privateKeyPkcs8,
        env: () => environmentOf(this, host),
      },
    );

    const { url, ...delivery } = app.webhook as WebhookArgs;
    const webhookArgs = {
      ...delivery,
      app: key,
      url: typeof url === "function" ? url(this) : url,
      secret: secret.secret,
      adopted: registration.adopted,
    };
    // GitHub's form offers no events once the webhook is off, so those are changed first.
    const hookOptions = { ...parent, dependsOn: delivery.active === false ? settings : undefined };
    this.webhookConfig = untraced(() => new WebhookConfig(name, webhookArgs, hookOptions));
    this.installations = untraced(() => installAll(name, this, app.installations));
    // This writes the whole state, which costs least before the children are in it.
    this.registerOutputs({ appId: adoptedId(name, app) ?? this.appId });
  }

  /**
   * Secret. The credentials under the names that a tool reads. They follow each rotation.
   * @example new k8s.core.v1.Secret("argocd", { metadata, stringData: bot.credentialsFor("argocd") })
   */
  credentialsFor<Name extends ConsumerName>(
    name: Name,
    options?: CredentialsOptions,
  ): pulumi.Output<ConsumerCredentials<Name>> {
    const { signingKey, keyStore, installations } = this;
    return credentialsFor({ app: this, signingKey, keyStore, installations }, name, options);
  }
}
