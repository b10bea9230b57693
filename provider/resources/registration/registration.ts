import { isDeepStrictEqual } from "node:util";
import type { KeyStore } from "../../declaration/key-store";
import type { Manifest } from "../../declaration/manifest";
import { error, type Problem } from "../../declaration/problem";
import { messageOf, UserError } from "../../declaration/user-error";
import type { App } from "../../github/app";
import { verifyClientSecret } from "../../github/client-secret";
import { isKeptIn, isStoredKey, normalizeStore } from "../../key-stores/reference";
import { refuseSecondApp } from "../guards/second-app";
import {
  type Access,
  clientFor,
  hostOf,
  lookWithCopy,
  type Names,
  namesOf,
  proveKey,
} from "../shared/access";
import { checkDeclaration, checkKey } from "../shared/checks";
import type { Context } from "../shared/context";
import { deleteApp } from "../shared/delete-app";
import { automatic, HalfDoneError, isUnknown, type Lifecycle } from "../shared/lifecycle";
import { checkKeyStore, disableIfAppGone, requireOwnName } from "../shared/stored-keys";
import { adoptionKey, withFirstKey, withStoredKey } from "./first-key";
import { registrationGuards } from "./guards";
import type { Previewed } from "./preview";
import { RecoveryFile } from "./recovery-file";
import { firstManifest, register, surprises } from "./register";

export interface RegistrationInputs extends Previewed {
  clientId?: string;
  clientSecret?: string;
}

/** A credential that the app lacks, or that GitHub does not show, is the empty string. */
export interface RegistrationState extends Access, Names {
  recoveryKey: string;
  adopted: boolean;
  retain: boolean;
  /** What the app was registered with, less its webhook. Empty for an adopted app. */
  manifest: Manifest;
  nodeId: string;
  clientId: string;
  clientSecret: string;
  webhookSecret: string;
  keyStore?: KeyStore;
}

/** An app's identity, and the credentials that GitHub hands out once. Later changes belong to other resources. */
export const registration: Lifecycle<RegistrationInputs, RegistrationState> = {
  idOf: ({ appId }) => appId,

  check(inputs, isNew) {
    // An adopted app has a homepage and a webhook already, which the declaration may leave alone.
    const { url, hook_attributes: hook } = inputs.manifest;
    const given = inputs.appId === undefined ? [] : [!url && "url", !hook?.url && "hook_attributes.url"];
    return [
      ...checkDeclaration(
        inputs,
        given.filter((path) => path !== false),
      ),
      ...checkKey("privateKey", inputs.privateKey),
      ...checkKeyStore(inputs.keyStore),
      ...(isNew ? checkOrigin(inputs) : []),
    ];
  },

  ...registrationGuards<RegistrationInputs, RegistrationState>(),

  plan(state, inputs, context) {
    recoveryFileOf(state, context).release(state.appId);
    const { clientSecret = state.clientSecret, clientId = state.clientId, retain = state.adopted } = inputs;
    const replacing = clientSecret !== state.clientSecret;
    return {
      changes:
        replacing && !isUnknown(clientSecret) ? [automatic("verify and publish the new client secret")] : [],
      stale:
        replacing ||
        clientId !== state.clientId ||
        retain !== state.retain ||
        !isDeepStrictEqual(state.keyStore, storeOf(inputs)) ||
        (inputs.keyStore !== undefined && !isStoredKey(state.privateKey)) ||
        !isDeepStrictEqual(state.server, inputs.server),
    };
  },

  async create(inputs, context) {
    if (inputs.appId !== undefined) return adopt({ ...inputs, appId: inputs.appId }, context);

    await refuseSecondApp(inputs, context);
    const file = recoveryFileOf(inputs, context);
    // Nobody is to register an app whose key the store then cannot take.
    if (inputs.keyStore && !file.read())
      await requireOwnName(inputs, { keyStore: inputs.keyStore, known: [] }, context);
    const first = { ...inputs, manifest: firstManifest(inputs, context) };
    const app = await register(first, file, context);
    const { hook_attributes, ...manifest } = first.manifest;
    const withPem: RegistrationState = {
      ...stateOf(inputs, app, app.pem),
      manifest,
      clientSecret: app.client_secret,
      webhookSecret: app.webhook_secret ?? "",
    };
    const state = await withStoredKey(withPem, context, { isNew: true }).catch((cause: unknown) => {
      // A runner's recovery file ends with its job, so state is the one safe place left.
      const cure = `GitHub registered app ${app.id}. Its key is safe in state, and the next \`pulumi up\` moves it into the store.`;
      throw new HalfDoneError(`${messageOf(cause)}\n${cure}`, withPem);
    });
    const found = surprises(first, app);
    if (found.length === 0) return state;
    const lead = `GitHub registered app ${app.id}, and its credentials are safe in state, but it is not quite the app that was asked for.`;
    throw new HalfDoneError([lead, ...found].join("\n"), state);
  },

  async read(state, context) {
    recoveryFileOf(state, context).release(state.appId);
    const seen = await lookWithCopy(withFirstKey(state), context);
    if (seen === "gone") {
      context.warn(`${state.resource}: the app ${state.name} was deleted on GitHub.`);
      return undefined;
    }
    // After a rotation this resource's key is dead, and the app is none the worse for it.
    return { state: seen === "refused" ? state : { ...state, ...namesOf(seen) } };
  },

  async update(state, inputs, context) {
    const { resource, server, retain = state.adopted } = inputs;
    const next = { ...state, resource, server, retain, keyStore: storeOf(inputs) };
    return withStoredKey(await withSuppliedClient(next, inputs, context), context);
  },

  async delete(state, context) {
    await deleteApp(withFirstKey(state), context);
    if (!state.retain && isKeptIn(state.privateKey, state.keyStore)) {
      await disableIfAppGone(state, [state.privateKey], context);
    }
    recoveryFileOf(state, context).release(state.appId);
  },
};

export function recoveryFileOf(
  inputs: Pick<RegistrationInputs, "server" | "recoveryKey">,
  { folders }: Pick<Context, "folders">,
): RecoveryFile {
  return new RecoveryFile(folders.recovery, hostOf(inputs), inputs.recoveryKey);
}

function storeOf({ keyStore }: RegistrationInputs): KeyStore | undefined {
  return keyStore && normalizeStore(keyStore);
}

function checkOrigin({ appId, privateKey, clientSecret, keyStore }: RegistrationInputs): Problem[] {
  if (appId !== undefined) {
    if (privateKey !== undefined || keyStore) return [];
    const cure = "Run `pulumi config set --secret github-app:privateKey < key.pem`.";
    return [error("privateKey", `Adopting an app takes one of its private keys. ${cure}`)];
  }
  if (privateKey !== undefined || clientSecret !== undefined) {
    const cure =
      "Set github-app:appId to adopt that app, or remove the credential to register a new one. If you have renamed the resource, list its old name in its `aliases` option.";
    return [error("appId", `A privateKey or clientSecret is given, but no app that it belongs to. ${cure}`)];
  }
  return [];
}

async function adopt(
  inputs: RegistrationInputs & { appId: string },
  context: Context,
): Promise<RegistrationState> {
  const key = await adoptionKey(inputs);
  const app = await proveKey(clientFor({ ...inputs, privateKey: key.privateKey }, context));
  if (!app) {
    throw new UserError(
      `${hostOf(inputs).web} refuses the key SHA256:${key.sha256} for app ${inputs.appId}. Check the host and the id, and that the app's settings list this fingerprint.`,
    );
  }
  const state = await withSuppliedClient(stateOf(inputs, app, key.privateKey), inputs, context);
  return withStoredKey(state, context, { isNew: true });
}

function stateOf(inputs: RegistrationInputs, app: App, privateKey: string): RegistrationState {
  const { resource, server, recoveryKey } = inputs;
  const adopted = inputs.appId !== undefined;
  return {
    resource,
    server,
    recoveryKey,
    adopted,
    retain: inputs.retain ?? adopted,
    appId: app.id,
    nodeId: app.node_id,
    ...namesOf(app),
    manifest: {},
    privateKey,
    keyStore: storeOf(inputs),
    clientId: app.client_id ?? "",
    clientSecret: "",
    webhookSecret: "",
  };
}

async function withSuppliedClient(
  state: RegistrationState,
  { clientId = state.clientId, clientSecret = state.clientSecret }: RegistrationInputs,
  context: Context,
): Promise<RegistrationState> {
  const next = { ...state, clientId, clientSecret };
  if (!clientSecret || (clientSecret === state.clientSecret && clientId === state.clientId)) return next;
  if (!clientId) {
    throw new UserError("This host does not report the app's client id. Set github-app:clientId too.");
  }
  const endpoint = { host: hostOf(state), transport: context.transport(state.server.ca) };
  if (await verifyClientSecret({ ...endpoint, clientId, clientSecret })) return next;
  throw new UserError(
    `GitHub refuses the client secret for ${state.name} (client id ${clientId}), so it was not published. Generate one in the app's settings and set the secret github-app:clientSecret to it.`,
  );
}
