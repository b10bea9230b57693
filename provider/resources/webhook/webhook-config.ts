import { randomUUID } from "node:crypto";
import { error } from "../../declaration/problem";
import { PROVISIONAL_HOOK_URL } from "../../declaration/provisional";
import { UserError } from "../../declaration/user-error";
import { defined } from "../../declaration/values";
import { getHookConfig, type HookConfig, updateHookConfig } from "../../github/hook-config";
import { refuseHeldElsewhere } from "../guards/other-stacks";
import { ofSameApp } from "../guards/succession";
import { type Access, accessChanged, accessOf, clientFor, identityOf, lookWithCopy } from "../shared/access";
import { checkDeclaration } from "../shared/checks";
import type { Context } from "../shared/context";
import { mayLeaveSomeOut } from "../shared/engine-run";
import { HalfDoneError, isUnknown, type Lifecycle } from "../shared/lifecycle";
import {
  BLANK,
  changesTo,
  inputsFor,
  observe,
  type WebhookConfigInputs,
  type WebhookConfigState,
  webhookDrift,
} from "./observe";
import { switchSecret } from "./switch-secret";
import { switchWebhook } from "./switch-step";

/** The webhook's URL, content type, TLS check and secret, and the step that switches it on or off. */
export const webhookConfig: Lifecycle<WebhookConfigInputs, WebhookConfigState> = {
  idOf: ({ appId }) => appId,
  succession: { follows: ofSameApp },
  planCreate: (inputs, context) => refuseHeldElsewhere("WebhookConfig", inputs, context).then(() => []),

  check(inputs) {
    const { url, contentType = "json" } = inputs;
    const problems = url
      ? checkDeclaration({ ...inputs, manifest: { hook_attributes: { url } } }, ["url"])
      : [];
    if (["json", "form"].includes(contentType) || isUnknown(contentType)) return problems;
    return [...problems, error("contentType", 'Must be "json" or "form".')];
  },

  plan(state, declared, context) {
    const inputs = forThisRun(state, declared, context);
    const changes = changesTo(inputs, state);
    if (state.url === PROVISIONAL_HOOK_URL && inputs.url === undefined) {
      context.warn(
        `${state.resource}: the webhook still has its provisional URL. Set github-app:webhookUrl.`,
      );
    }
    const rotating = isRotating(state, inputs);
    if (rotating) context.memory.set(replacedKey(state), state);
    // If the run that replaced this resource failed, its old instance is deleted at the end of this one.
    if (!isUnknown(inputs)) context.memory.set(successorKey(inputs), inputs);
    return { changes, stale: accessChanged(state, inputs), replace: rotating };
  },

  async create(inputs, context) {
    const replaced = context.memory.get(replacedKey(inputs)) as WebhookConfigState | undefined;
    return replaced ? change(replaced, inputs, context) : converge(undefined, inputs, context);
  },

  async read(olds, context) {
    const seen = await lookWithCopy(olds, context);
    if (seen === "gone") return undefined;
    if (seen === "refused") return { state: olds };
    const live = await getHookConfig(clientFor(olds, context));
    const state = observe(olds, live);
    return webhookDrift(olds, live).length > 0 ? { state, inputs: inputsFor(state) } : { state };
  },

  async update(olds, inputs, context) {
    try {
      return await change(olds, forThisRun(olds, inputs, context), context);
    } catch (error) {
      // A new key is kept, because the old one may be deleted soon.
      throw accessChanged(olds, inputs) ? new HalfDoneError(error, { ...olds, ...accessOf(inputs) }) : error;
    }
  },

  /** No API removes a webhook. This is the end of an update that replaced the resource, or else nothing. */
  async delete(state, context) {
    const successor = context.memory.get(successorKey(state)) as WebhookConfigInputs | undefined;
    if (!successor?.secret || !isRotating(state, successor)) return;
    // Failed updates can leave several old instances, which share one switch.
    const key = `switch ${identityOf(state)}`;
    const secrets = { old: state.secret, next: successor.secret };
    if (!context.memory.has(key)) context.memory.set(key, switchSecret(successor, secrets, context));
    await context.memory.get(key);
  },
};

const replacedKey = (access: Access): string => `replaced webhook ${identityOf(access)}`;
const successorKey = (access: Access): string => `next webhook secret ${identityOf(access)}`;

/** Going from one secret to another waits until the stack's receivers have the new one. */
function isRotating(state: WebhookConfigState, { secret, active }: WebhookConfigInputs): boolean {
  const stays = state.active && active !== false;
  return stays && Boolean(state.secret && secret) && !isUnknown(secret) && secret !== state.secret;
}

/** A run that may leave a receiver out keeps the secret that GitHub has. */
function forThisRun(
  state: WebhookConfigState,
  inputs: WebhookConfigInputs,
  context: Context,
): WebhookConfigInputs {
  const flag = isRotating(state, inputs) && mayLeaveSomeOut(context.run?.command());
  if (!flag) return inputs;
  context.warn(
    `${state.resource}: GitHub's webhook secret stays as it is, because a receiver may not be deployed under ${flag}. Run \`pulumi up\` without it.`,
  );
  return { ...inputs, secret: state.secret };
}

/** A new secret is only recorded here. The old instance's `delete` gives it to GitHub. */
async function change(
  olds: WebhookConfigState,
  inputs: WebhookConfigInputs,
  context: Context,
): Promise<WebhookConfigState> {
  if (!isRotating(olds, inputs) || !context.memory.has(replacedKey(olds)))
    return converge(olds, inputs, context);
  return {
    ...(await converge(olds, { ...inputs, secret: olds.secret }, context)),
    secret: inputs.secret ?? "",
  };
}

async function converge(
  olds: WebhookConfigState | undefined,
  inputs: WebhookConfigInputs,
  context: Context,
): Promise<WebhookConfigState> {
  const client = clientFor(inputs, context);
  const first = {
    ...BLANK,
    url: inputs.url ?? "",
    active: inputs.active ?? true,
    readable: true,
    secret: inputs.adopted ? (inputs.secret ?? "") : "",
  };
  let state = observe({ ...(olds ?? first), ...accessOf(inputs) }, await getHookConfig(client));
  const { active = state.active, url = state.url } = inputs;

  if (active !== state.active) {
    if (active && !url) throw new UserError("An active webhook needs a URL. Set github-app:webhookUrl.");
    const switching = { ...inputs, active, url, readable: state.readable, switched: state.switched };
    const switched = await switchWebhook(client, switching, context);
    state = { ...observe(state, await getHookConfig(client)), active, switched };
  } else if (olds && olds.active !== active) state.switched = randomUUID();
  // Whoever switched it on, by a step or ahead of one, may have typed any secret.
  if (active && olds?.active === false) state.secret = "";
  if (changesTo(inputs, state).length === 0) return state;

  const secret = inputs.secret || state.secret || undefined;
  if (!secret && state.hasSecret) {
    throw new UserError(
      "The webhook must change, but its secret is not known, and GitHub may drop a secret that a change leaves out. Set the secret github-app:webhookSecret to the one that the receiver uses.",
    );
  }
  const { contentType, insecureSsl } = inputs;
  const wanted = { ...state, ...defined({ url, contentType, insecureSsl }), secret } as HookConfig;
  const live = await updateHookConfig(client, wanted);
  return { ...observe({ ...state, url }, live), hasSecret: secret !== undefined, secret: secret ?? "" };
}
