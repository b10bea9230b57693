import type { Delivery } from "../model/records";
import type { World } from "../model/world";
import { timestamp } from "./scalars";

// Node 22 has `JSON.rawJSON`, and TypeScript's library does not list it yet.
const { rawJSON } = JSON as unknown as { rawJSON: (text: string) => unknown };

interface CommonPayload {
  action?: string;
  installation?: { id?: number };
  repository?: { id?: number };
}

export function deliveryItemJson(world: World, delivery: Delivery): object {
  const payload: CommonPayload = delivery.payload;
  return {
    id: rawJSON(delivery.id),
    guid: delivery.guid,
    delivered_at: timestamp(delivery.deliveredAt),
    redelivery: delivery.redelivery,
    duration: delivery.duration,
    status: delivery.status,
    status_code: delivery.statusCode,
    event: delivery.event,
    action: payload.action ?? null,
    installation_id: payload.installation?.id ?? null,
    repository_id: payload.repository?.id ?? null,
    throttled_at: world.host.has("throttledAt") ? null : undefined,
  };
}

export function deliveryJson(world: World, delivery: Delivery): object {
  return {
    ...deliveryItemJson(world, delivery),
    url: delivery.url,
    request: { headers: delivery.requestHeaders ?? null, payload: delivery.payload },
    response: { headers: delivery.response?.headers ?? null, payload: delivery.response?.body ?? null },
  };
}
