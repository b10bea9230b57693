import { UserError } from "../../declaration/user-error";
import { isRejected, succeeded } from "../../github/deliveries";
import { findSigning, type Signing } from "../../github/delivery-signer";
import { deniesDeliveries, isKeyRefused } from "../../github/errors";
import { deployedHolders, holds, wordsOf } from "../guards/holders";
import { type Access, clientFor } from "../shared/access";
import type { Context } from "../shared/context";

/**
 * What mends a webhook that GitHub signs with a secret which state does not have, as after older state was restored.
 * - `renew`: the stack deploys the receivers, and cannot know what they hold now. A new secret redeploys them all.
 * - `resend`: a receiver elsewhere rejects GitHub's secret, so it may still have the one in state.
 */
export type Repair = "renew" | "resend";

export interface Suspicion {
  /** Set by a refresh, or at the start of an update. */
  repair?: Repair;
  /** No delivery has matched since the last repair, so a mismatch that the receiver took may be this host's way of showing it. */
  repaired?: boolean;
}

const MOST_GUESSES = 1000;

interface Secrets extends Access, Suspicion {
  secret: string;
  fallback: string;
  since: string;
}

export interface Checked<State> {
  /** With what the latest delivery's signature says of its secrets. */
  state: State;
  /** Why the deliveries could not be read, which is no evidence that those secrets are right. */
  unread?: UserError;
}

export async function checkSignature<State extends Secrets>(
  state: State,
  context: Context,
): Promise<Checked<State>> {
  try {
    return { state: { ...state, ...(await suspicionOf(state, context)) } };
  } catch (error) {
    // A host may not list deliveries for an app without a webhook, and then there is no signature to disagree with.
    if (deniesDeliveries(error)) return { state };
    if (error instanceof UserError) return { state, unread: error };
    throw error;
  }
}

/** Whether a move must wait, which is said. */
export function isHeld({ state, unread }: Checked<Secrets>, context: Context): boolean {
  if (!unread) return false;
  const why = isKeyRefused(unread)
    ? "GitHub refuses the app's key. Run `pulumi up --refresh` to replace it."
    : unread.message;
  context.warn(
    `${state.resource}: the webhook secret stays as it is until a \`pulumi up\` can read the app's deliveries, which show the secret that GitHub signs with. ${why}`,
  );
  return true;
}

async function suspicionOf(state: Secrets, context: Context): Promise<Suspicion> {
  const { resource, secret, fallback, repair, repaired } = state;
  if (!secret) return {};
  const signingAmong = (secrets: string[]): Promise<Signing | undefined> =>
    findSigning(clientFor(state, context), secrets, new Date(state.since));
  const signing = await signingAmong([secret, fallback].filter(Boolean));
  if (!signing) return { repair, repaired };
  if (signing.signer) return { repair: undefined, repaired: undefined };

  const holders = await deployedHolders(context);
  // A receiver that has been refreshed shows what it really holds, which may be the secret that GitHub signs with.
  const shown = new Set(holders.filter(({ followsSecret }) => followsSecret).flatMap(wordsOf));
  const deployed =
    holders.some((holder) => holds(holder, secret)) ||
    (shown.size > 0 && (await signingAmong([...shown].slice(0, MOST_GUESSES)))?.signer !== undefined);
  const found = deployed ? "renew" : succeeded(signing.delivery) ? undefined : "resend";
  const next = repaired && !isRejected(signing.delivery) ? undefined : found;
  const cure = next
    ? "`pulumi up` mends that."
    : "Set the secret github-app:webhookSecret to the one that the receiver uses, or change webhookSecretRotation.version and give the receiver the new one.";
  context.warn(
    `${resource}: GitHub signed its latest delivery with a webhook secret that is not in state. Older state was restored, or the secret was changed on GitHub. ${cure}`,
  );
  return { repair: next, repaired };
}
