import { found } from "../../model/refusal";
import type { World } from "../../model/world";
import { type Api, apiVersion, since } from "../context";
import { supportedVersions } from "../protocol";
import type { RateLimiter } from "../rate-limit";

export function metaRoutes(api: Api, world: World, limiter: RateLimiter): void {
  api.get("/meta", (c) =>
    c.json({ verifiable_password_authentication: false, installed_version: world.host.version }),
  );

  api.get("/versions", since(world, "versionList"), (c) => c.json(supportedVersions(world)));

  api.get("/rate_limit", (c) => {
    const { exceeded, ...core } = found(limiter.quota(c.var.caller));
    const search = { limit: 30, used: 0, remaining: 30, reset: core.reset };
    return c.json({ resources: { core, search }, rate: apiVersion(c) === "2026-03-10" ? undefined : core });
  });
}
