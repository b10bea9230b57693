import { deliveryItemJson, deliveryJson } from "../../json/delivery";
import { deliveryIndex, isRetained } from "../../model/deliveries";
import type { App, Delivery } from "../../model/records";
import { found, Refusal } from "../../model/refusal";
import { deliver } from "../../model/webhooks";
import type { World } from "../../model/world";
import { type Api, type Call, callerOf, invalid } from "../context";
import { link, pageSize } from "../paging";

export function deliveryRoutes(api: Api, world: World): void {
  api.get("/app/hook/deliveries", (c) => {
    const { app } = callerOf(c, "app");
    const matches = statusFilter(world, c);
    const size = pageSize(c);
    const page: object[] = [];
    for (let index = startOf(app, c); index >= 0; index--) {
      const delivery = app.deliveries[index];
      if (!delivery || !matches(delivery) || !isRetained(world, delivery)) continue;
      if (page.length === size) {
        link(world, c, "next", "cursor", `v1_${delivery.id}`);
        break;
      }
      page.push(deliveryItemJson(world, delivery));
    }
    return c.json(page);
  });

  api.get("/app/hook/deliveries/:id", (c) => {
    const { app } = callerOf(c, "app");
    return c.json(deliveryJson(world, retained(world, app, c.req.param("id"))));
  });

  api.post("/app/hook/deliveries/:id/attempts", async (c) => {
    const { app } = callerOf(c, "app");
    const original = retained(world, app, c.req.param("id"));
    if (!app.hook.active) throw invalid("hook", "The webhook is not active");
    // GitHub answers first. Waiting here means that a test finds the attempt in the very next list.
    await deliver(world, app, original);
    return c.json({}, 202);
  });
}

function startOf(app: App, c: Call): number {
  const cursor = c.req.query("cursor");
  const index = cursor ? deliveryIndex(app, cursor.replace(/^v1_/, "")) : app.deliveries.length - 1;
  if (index === undefined) throw new Refusal(400, "The cursor is not valid");
  return index;
}

function statusFilter({ quirks }: World, c: Call): (delivery: Delivery) => boolean {
  const status = c.req.query("status");
  if (status === undefined || !quirks.statusFilter) return () => true;
  if (status === "success") return ({ statusCode }) => statusCode >= 200 && statusCode < 400;
  if (status !== "failure") throw invalid("status", "status must be success or failure");
  return ({ statusCode }) => statusCode >= 400 || (statusCode === 0 && quirks.failureIncludesUnanswered);
}

function retained(world: World, app: App, id: string): Delivery {
  const delivery = found(app.deliveries[found(deliveryIndex(app, id))]);
  if (isRetained(world, delivery)) return delivery;
  const status = world.quirks.expiredDeliveryStatus;
  throw new Refusal(status, status === 404 ? "Not Found" : "Validation Failed");
}
