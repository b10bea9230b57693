import { randomBytes } from "node:crypto";
import type { Duration } from "../../declaration/duration";
import { error } from "../../declaration/problem";
import { UserError } from "../../declaration/user-error";
import { findSigning } from "../../github/delivery-signer";
import { isKeyRefused } from "../../github/errors";
import { getHookConfig, setHookSecret } from "../../github/hook-config";
import { type Consumers, holdsOnly, namedHolders, namesOfHolders } from "../guards/holders";
import { ofSameApp } from "../guards/succession";
import { type Access, accessChanged, accessOf, clientFor, lookWithCopy } from "../shared/access";
import { checkRotation } from "../shared/checks";
import type { Context } from "../shared/context";
import { mayLeaveSomeOut } from "../shared/engine-run";
import { automatic, isUnknown, type Lifecycle } from "../shared/lifecycle";
import { isOverdue, type Rotation, timeAfter, timestamp, versionOf } from "../shared/rotation";
import { type Checked, checkSignature, isHeld, type Suspicion } from "./lost-secret";
import { NotSwitchedError, switchSecret } from "./switch-secret";

export interface WebhookSecretInputs extends Access {
  /** The secret that GitHub made at registration, or the empty string. */
  initialSecret?: string;
  /** For an adopted app, the secret that it has. A changed one is rotated to. */
  suppliedSecret?: string;
  adopted?: boolean;
  rotation?: Rotation;
  consumers?: Consumers;
}

/**
 * - `steady`: one secret.
 * - `staged`: receivers are given the next secret as `fallback`, and GitHub still signs with the old one.
 * - `switched`: the new one is `secret`, which `WebhookConfig` gives to GitHub, and the old one is `fallback`.
 */
export type Phase = "steady" | "staged" | "switched";

export interface WebhookSecretState extends Access, Suspicion {
  /** Empty for an adopted app whose secret was not supplied. */
  secret: string;
  fallback: string;
  phase: Phase;
  /** When the phase began. */
  since: string;
  /** When `secret` took over. */
  createdAt: string;
  /** The last supplied secret and rotation version that were acted on. */
  suppliedSecret: string;
  version: string;
}

const DEFAULT_OVERLAP: Duration = "1 day";

const MOVES = {
  take: "set the webhook secret",
  stage: "give receivers a second webhook secret. GitHub switches to it after the overlap",
  stageAndSwitch: "give receivers a second webhook secret, and switch GitHub to it once they are deployed",
  switch: "switch GitHub to the new webhook secret once receivers are deployed",
  retire: "withdraw the old webhook secret from receivers",
  renew:
    "give receivers and then GitHub a new webhook secret, because the one that GitHub has is not in state",
  resend: "give GitHub the webhook secret that is in state, because the receiver rejects the one that it has",
};
type Move = keyof typeof MOVES;

/** Which webhook secrets receivers hold. It is apart from `WebhookConfig`, whose URL may come from a receiver. */
export const webhookSecret: Lifecycle<WebhookSecretInputs, WebhookSecretState> = {
  idOf: ({ appId }) => appId,
  succession: { follows: ofSameApp, required: true },

  check: ({ rotation, suppliedSecret }) => [
    ...checkRotation("webhookSecretRotation", rotation),
    ...(suppliedSecret === ""
      ? [error("webhookSecret", "The secret is empty. Give one, or leave it out.")]
      : []),
  ],

  // State would encrypt an empty one too.
  recorded: ({ initialSecret, ...inputs }) => (initialSecret ? { ...inputs, initialSecret } : inputs),

  async plan(state, inputs, context) {
    if (isUnknown(inputs.suppliedSecret, inputs.rotation)) return { changes: [], stale: true };
    const known = !isUnknown(inputs);
    const current = { ...state, ...(known && accessOf(inputs)) };
    // A preview with nothing due asks GitHub nothing.
    const looks = known && !state.repair && (await dueMove(current, inputs, context)) !== undefined;
    const seen: Checked<WebhookSecretState> = looks
      ? await checkSignature(current, context)
      : { state: current };
    const move = await nextMove(seen.state, inputs, context);
    // An outage may be over by the update, and a preview may lack the key store, so only a refusal takes the move out.
    const held = move && isHeld(seen, context) && isKeyRefused(seen.unread);
    return { changes: move && !held ? [automatic(MOVES[move])] : [], stale: accessChanged(state, inputs) };
  },

  async create(inputs, context) {
    const { suppliedSecret = "", initialSecret, rotation = {} } = inputs;
    // The receiver of an adopted app's live webhook expects a secret that GitHub does not show, or none.
    const hidden = async (): Promise<boolean> =>
      inputs.adopted === true && (await getHookConfig(clientFor(inputs, context))) !== undefined;
    const secret = suppliedSecret || initialSecret || ((await hidden()) ? "" : generate());
    return { ...accessOf(inputs), ...steady(secret, context), suppliedSecret, version: versionOf(rotation) };
  },

  async read(state, context) {
    const [seen, checked] = await Promise.all([lookWithCopy(state, context), checkSignature(state, context)]);
    return seen === "gone" ? undefined : { state: checked.state };
  },

  async update(olds, inputs, context) {
    const current = { ...olds, ...accessOf(inputs) };
    // A move or a new key redeploys the receivers from state, which may be older than they are, and not refreshed.
    const seen = olds.repair ? { state: current } : await checkSignature(current, context);
    const { state } = seen;
    const now = timestamp(context.now());
    const move = await nextMove(state, inputs, context);
    if (!move || isHeld(seen, context)) return state;
    if (move === "switch") return switched(state, now);
    if (move === "retire") return retire(state, context);
    const mended = { repair: undefined, repaired: state.repair && true };
    if (move === "resend") {
      await setHookSecret(clientFor(state, context), state.secret);
      return { ...state, ...mended, since: now };
    }

    const next = newlySupplied(state, inputs) ?? generate();
    const acted = {
      ...state,
      ...mended,
      suppliedSecret: inputs.suppliedSecret ?? state.suppliedSecret,
      version: versionOf(inputs.rotation ?? {}, state.version),
    };
    if (move === "take" || move === "renew") return { ...acted, ...steady(next, context) };
    const staged = { ...acted, fallback: next, phase: "staged", since: now } as const;
    return move === "stage" ? staged : switched(staged, now);
  },

  delete: async () => undefined,
};

/** The move that is due, unless it would leave a receiver without the secret that GitHub signs with. */
async function nextMove(
  state: WebhookSecretState,
  inputs: WebhookSecretInputs,
  context: Context,
): Promise<Move | undefined> {
  const move = await dueMove(state, inputs, context);
  if (move === undefined || move === "stage" || move === "resend") return move;
  const flag = mayLeaveSomeOut(context.run?.command());
  if (move === "renew" && flag && context.run?.command()?.operation === "update") {
    throw new UserError(
      `This update could give receivers of ${state.resource} a webhook secret that GitHub no longer signs with, and cannot mend that under ${flag}. Run \`pulumi up\` without it.`,
    );
  }
  const [old, next] =
    {
      switch: [state.secret, state.fallback],
      retire: [state.fallback, state.secret],
      stageAndSwitch: [state.secret, newlySupplied(state, inputs) ?? ""],
    }[move as string] ?? [];
  const named = old === undefined || isUnknown(inputs.consumers) ? [] : namedHolders(inputs.consumers);
  const behind = named.filter((holder) => holdsOnly(holder, old ?? "", next ?? ""));
  if (!flag && behind.length === 0) return move;
  const why = flag
    ? `a receiver may not be deployed under ${flag}. Run \`pulumi up\` without it`
    : `${namesOfHolders(behind)} may have only the old secret. Deploy the new one there`;
  context.warn(`${state.resource}: GitHub's webhook secret stays as it is, because ${why}.`);
  return move === "stageAndSwitch" ? "stage" : undefined;
}

/** One move a run, so that receivers are deployed between any two. */
async function dueMove(
  state: WebhookSecretState,
  inputs: WebhookSecretInputs,
  context: Context,
): Promise<Move | undefined> {
  const { rotation = {} } = inputs;
  const { overlap = DEFAULT_OVERLAP } = rotation;
  const now = context.now();
  const requested =
    newlySupplied(state, inputs) !== undefined || versionOf(rotation, state.version) !== state.version;
  const start = timeAfter(timestamp(now), overlap) === now ? "stageAndSwitch" : "stage";

  if (state.repair) return requested ? "renew" : state.repair;
  if (state.phase === "steady") {
    const overdue = isOverdue(state.createdAt, rotation, now);
    if (state.secret) return requested || overdue ? start : undefined;
    if (overdue && !requested) {
      context.warn(
        `${state.resource}: the webhook secret is due for rotation, but receivers cannot be given both secrets without the current one. Set the secret github-app:webhookSecret to it.`,
      );
    }
    return requested ? "take" : undefined;
  }
  // GitHub never had a staged secret, so another can take its place.
  if (state.phase === "staged" && requested) return start;
  const move = state.phase === "staged" ? "switch" : "retire";
  const due = timeAfter(state.since, overlap);
  if (now >= due) return move === "retire" && (await stillSignsWithOld(state, context)) ? undefined : move;
  context.log(`${state.resource}: the first \`pulumi up\` after ${timestamp(due)} will ${MOVES[move]}.`);
  return undefined;
}

function newlySupplied(
  state: WebhookSecretState,
  { suppliedSecret }: WebhookSecretInputs,
): string | undefined {
  return [state.suppliedSecret, state.secret].includes(suppliedSecret ?? state.secret)
    ? undefined
    : suppliedSecret;
}

function steady(secret: string, context: Context) {
  const now = timestamp(context.now());
  return { secret, fallback: "", phase: "steady", since: now, createdAt: now } as const;
}

function switched(state: WebhookSecretState, now: string): WebhookSecretState {
  return {
    ...state,
    secret: state.fallback,
    fallback: state.secret,
    phase: "switched",
    since: now,
    createdAt: now,
  };
}

async function signerOf(state: WebhookSecretState, context: Context): Promise<string | undefined> {
  const { secret, fallback, since } = state;
  const signing = findSigning(clientFor(state, context), [secret, fallback], new Date(since));
  return (await signing.catch(() => undefined))?.signer;
}

/** The run that was to switch GitHub may have failed, and left a receiver without the new secret. */
async function stillSignsWithOld(state: WebhookSecretState, context: Context): Promise<boolean> {
  if ((await signerOf(state, context)) !== state.fallback) return false;
  context.warn(
    `${state.resource}: GitHub signed its latest delivery with the old webhook secret, so receivers keep both. GitHub switches at the end of an update that succeeds.`,
  );
  return true;
}

/** With no delivery to tell by, nothing shows which secret GitHub has, so it is switched once more. */
async function retire(state: WebhookSecretState, context: Context): Promise<WebhookSecretState> {
  try {
    if ((await signerOf(state, context)) !== state.secret) {
      await switchSecret(state, { old: state.fallback, next: state.secret, again: true }, context);
    }
  } catch (error) {
    // A failure here would keep the receiver that lacks the secret from being deployed.
    if (!(error instanceof NotSwitchedError)) throw error;
    context.warn(error.message);
    return state;
  }
  return { ...state, fallback: "", phase: "steady", since: timestamp(context.now()) };
}

function generate(): string {
  return randomBytes(32).toString("hex");
}
