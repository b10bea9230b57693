import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import { UserError } from "../declaration/user-error";

export interface SignedWebhook {
  /** The body exactly as it arrived. JSON that was parsed and written again has other bytes. */
  body: string | Uint8Array;
  /** The `X-Hub-Signature-256` header. */
  signature: string | string[] | null | undefined;
  /** The current secret, and during a rotation the other one. Unset entries are passed over. */
  secrets: string | (string | undefined)[];
}

/** Whether a webhook was signed with one of the secrets. The time taken gives away neither which nor how. */
export function verifyWebhookSignature({ body, signature, secrets }: SignedWebhook): boolean {
  // Anyone can sign with an empty secret.
  const usable = [secrets].flat().filter((secret): secret is string => !!secret);
  if (usable.length === 0)
    throw new UserError("No webhook secret was given. Check that WEBHOOK_SECRET is set.");
  if (typeof body !== "string" && !ArrayBuffer.isView(body)) {
    throw new UserError(
      "A signature covers the raw body. Pass the text or the bytes, before any JSON parser.",
    );
  }
  if (typeof signature !== "string") return false;
  return usable
    .map((secret) => `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`)
    .map((expected) => equalInConstantTime(signature, expected))
    .includes(true);
}

export function equalInConstantTime(one: string, other: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(one), digest(other));
}
