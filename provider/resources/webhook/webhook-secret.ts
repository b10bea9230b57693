import { randomBytes } from "node:crypto";
import type { Duration } from "../../declaration/duration";
import { error } from "../../declaration/problem";
import { findSigner } from "../../github/delivery-signer";
import { getHookConfig, setHookSecret } from "../../github/hook-config";
import { type Access, accessChanged, accessOf, clientFor, lookOnce } from "../shared/access";
import { checkRotation } from "../shared/checks";
import type { Context } from "../shared/context";
import { automatic, isUnknown, type Lifecycle } from "../shared/lifecycle";
import { isOverdue, type Rotation, timeAfter, timestamp, versionOf } from "../shared/rotation";

export interface WebhookSecretInputs extends Access {
  /** The secret that GitHub made at registration, or the empty string. */
  initialSecret?: string;
  /** For an adopted app, the secret that it has. A changed one is rotated to. */
  suppliedSecret?: string;
  adopted?: boolean;
  rotation?: Rotation;
}

/**
 * - `steady`: one secret.
 * - `staged`: receivers are given the next secret as `fallback`, and GitHub still signs with the old one.
 * - `switched`: the new one is `secret`, which `WebhookConfig` gives to GitHub, and the old one is `fallback`.
 */
export type Phase = "steady" | "staged" | "switched";

export interface WebhookSecretState extends Access {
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
};
type Move = keyof typeof MOVES;

/** Which webhook secrets receivers hold. It is apart from `WebhookConfig`, whose URL may come from a receiver. */
export const webhookSecret: Lifecycle<WebhookSecretInputs, WebhookSecretState> = {
  idOf: ({ appId }) => appId,

  check: ({ rotation, suppliedSecret }) => [
    ...checkRotation("webhookSecretRotation", rotation),
    ...(suppliedSecret === ""
      ? [error("webhookSecret", "The secret is empty. Give one, or leave it out.")]
      : []),
  ],

  async plan(state, inputs, context) {
    if (isUnknown(inputs.suppliedSecret, inputs.rotation)) return { changes: [], stale: true };
    const move = await nextMove({ ...state, ...(!isUnknown(inputs) && accessOf(inputs)) }, inputs, context);
    return { changes: move ? [automatic(MOVES[move])] : [], stale: accessChanged(state, inputs) };
  },

  async create(inputs, context) {
    const { suppliedSecret = "", initialSecret, rotation = {} } = inputs;
    // The receiver of an adopted app's live webhook expects a secret that GitHub does not show, or none.
    const hidden = async (): Promise<boolean> =>
      inputs.adopted === true && (await getHookConfig(clientFor(inputs, context))) !== undefined;
    const secret = suppliedSecret || initialSecret || ((await hidden()) ? "" : generate());
    return { ...accessOf(inputs), ...steady(secret, context), suppliedSecret, version: versionOf(rotation) };
  },

  read: async (state, context) => ((await lookOnce(state, context)) === "gone" ? undefined : { state }),

  async update(olds, inputs, context) {
    const state = { ...olds, ...accessOf(inputs) };
    const now = timestamp(context.now());
    const move = await nextMove(state, inputs, context);
    if (!move) return state;
    if (move === "switch") return switched(state, now);
    if (move === "retire") {
      // With no delivery to tell by, nothing shows which secret GitHub has.
      await setHookSecret(clientFor(state, context), state.secret);
      return { ...state, fallback: "", phase: "steady", since: now };
    }

    const next = newlySupplied(state, inputs) ?? generate();
    const acted = {
      ...state,
      suppliedSecret: inputs.suppliedSecret ?? state.suppliedSecret,
      version: versionOf(inputs.rotation ?? {}, state.version),
    };
    if (move === "take") return { ...acted, ...steady(next, context) };
    const staged = { ...acted, fallback: next, phase: "staged", since: now } as const;
    return move === "stage" ? staged : switched(staged, now);
  },

  delete: async () => undefined,
};

/** One move a run, so that receivers are deployed between any two. */
async function nextMove(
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

/** The run that was to switch GitHub may have failed, and left a receiver without the new secret. */
async function stillSignsWithOld(state: WebhookSecretState, context: Context): Promise<boolean> {
  const { secret, fallback, since } = state;
  const signer = await findSigner(clientFor(state, context), [secret, fallback], new Date(since)).catch(
    () => undefined,
  );
  if (signer !== fallback) return false;
  context.warn(
    `${state.resource}: GitHub signed its latest delivery with the old webhook secret, so receivers keep both. GitHub switches at the end of an update that succeeds.`,
  );
  return true;
}

function generate(): string {
  return randomBytes(32).toString("hex");
}
