import type { AppClient } from "./app-client";
import { type DeliveryDetails, deliveryPath, listDeliveryPages } from "./deliveries";
import { hasId } from "./json";
import { verifyWebhookSignature } from "./signatures";

const TRIES = 3;

/**
 * Which of `secrets` signed the latest delivery since `since`: the only sign of the secret that GitHub has.
 * GitHub shows a payload parsed, and written again it is not always the signed bytes, so undefined proves nothing.
 */
export async function findSigner(
  client: AppClient,
  secrets: string[],
  since: Date,
): Promise<string | undefined> {
  const page = await listDeliveryPages(client, { since }).next();
  const newest = page.done ? [] : page.value.filter(({ redelivery }) => !redelivery);
  for (const { id } of newest.slice(0, TRIES)) {
    const { text } = await client.request({ path: deliveryPath(id), expect: hasId });
    // Parsed afresh, because the client turns ids into strings.
    const { headers, payload } = (JSON.parse(text) as Partial<DeliveryDetails>).request ?? {};
    const signature = new Map(
      Object.entries(headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
    ).get("x-hub-signature-256");
    const json = JSON.stringify(payload ?? null);
    const bodies = [
      json,
      new URLSearchParams({ payload: json }).toString(),
      `payload=${encodeURIComponent(json)}`,
    ];
    const signer = secrets.find((secret) =>
      bodies.some((body) => verifyWebhookSignature({ body, signature, secrets: secret })),
    );
    if (signer) return signer;
  }
  return undefined;
}
