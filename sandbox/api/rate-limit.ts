import { Refusal } from "../model/refusal";
import { HOUR, type World } from "../model/world";
import { isConversion } from "./authenticate";
import type { Call, Caller } from "./context";

interface Quota {
  limit: number;
  used: number;
  remaining: number;
  /** In epoch seconds. */
  reset: number;
}

/** The primary, hourly limit. GHES has none until a site sets one, and a JWT's is unknown. */
export class RateLimiter {
  readonly #windows = new Map<string, { used: number; endsAt: number }>();

  constructor(private readonly world: World) {}

  /** Where the caller stands after spending `cost`, which is not spent if nothing is left. */
  quota(caller: Caller, cost = 0): (Quota & { exceeded: boolean }) | undefined {
    const { host, quirks } = this.world;
    if (host.kind === "ghes" || caller.kind === "app" || caller.kind === "client") return undefined;
    const payer = payerOf(caller);
    let window = this.#windows.get(payer);
    if (!window || window.endsAt <= this.world.now()) {
      window = { used: 0, endsAt: this.world.now() + HOUR };
      this.#windows.set(payer, window);
    }
    const limit = caller.kind === "anonymous" ? quirks.anonymousRequestsPerHour : quirks.requestsPerHour;
    const exceeded = cost > 0 && window.used >= limit;
    if (!exceeded) window.used += cost;
    const { used, endsAt } = window;
    return { limit, used, remaining: Math.max(0, limit - used), reset: Math.ceil(endsAt / 1000), exceeded };
  }

  charge(c: Call): void {
    const standing = this.quota(c.var.caller, isConversion(c) || c.req.path === "/rate_limit" ? 0 : 1);
    if (!standing) return;
    const { exceeded, ...quota } = standing;
    for (const [name, value] of Object.entries({ ...quota, resource: "core" })) {
      c.header(`x-ratelimit-${name}`, String(value));
    }
    if (exceeded) throw new Refusal(403, `API rate limit exceeded for ${payerOf(c.var.caller)}.`);
  }
}

function payerOf(caller: Caller): string {
  if (caller.kind === "installation") return `installation ID ${caller.installation.id}`;
  return "login" in caller ? `user ${caller.login}` : "127.0.0.1";
}
