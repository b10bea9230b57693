import { randomUUID } from "node:crypto";
import { statusText } from "./courier";
import type { App, Delivery } from "./records";
import { DAY, type World } from "./world";

// Odd and far beyond 2^53, so that a client that reads ids as doubles asks for ones that do not exist.
const FIRST_ID = 3804004623172239367n;
const IDS_PER_APP = 2_000_000_000n;

const firstId = (app: App) => FIRST_ID + BigInt(app.id) * IDS_PER_APP;

export function recordDelivery(app: App, fields: Omit<Delivery, "id">): Delivery {
  const delivery = { id: String(firstId(app) + 2n * BigInt(app.deliveries.length)), ...fields };
  app.deliveries.push(delivery);
  return delivery;
}

/** An id says where its delivery is, so that a page costs the same however deep it lies. */
export function deliveryIndex(app: App, id: string): number | undefined {
  const index = /^\d+$/.test(id) ? Number((BigInt(id) - firstId(app)) / 2n) : -1;
  return app.deliveries[index]?.id === id ? index : undefined;
}

export function isRetained(world: World, delivery: Delivery): boolean {
  return world.now() - delivery.deliveredAt <= (world.host.kind === "ghes" ? 7 : 3) * DAY;
}

export type DeliverySeed = Partial<
  Pick<Delivery, "guid" | "deliveredAt" | "redelivery" | "status" | "statusCode" | "event" | "payload">
>;

const SEED_PAYLOAD = { action: "opened" };

export function seedDelivery(world: World, app: App, seed: DeliverySeed): Delivery {
  const statusCode = seed.statusCode ?? 200;
  return recordDelivery(app, {
    guid: seed.guid ?? randomUUID(),
    deliveredAt: seed.deliveredAt ?? world.now(),
    redelivery: seed.redelivery ?? false,
    duration: 0.1,
    status: seed.status ?? statusText(statusCode),
    statusCode,
    event: seed.event ?? "issues",
    payload: seed.payload ?? SEED_PAYLOAD,
    url: app.hook.url,
  });
}
