import { appJson } from "../../json/app";
import { addClientSecret, registerApp } from "../../model/apps";
import { addKey, newPem } from "../../model/keys";
import { found, Refusal } from "../../model/refusal";
import { nameProblems, quotaProblems } from "../../model/rules";
import { ping } from "../../model/webhooks";
import { HOUR, type World } from "../../model/world";
import { type Api, callerOf, NOT_ACCESSIBLE } from "../context";

export function appRoutes(api: Api, world: World): void {
  api.post("/app-manifests/:code/conversions", async (c) => {
    const code = c.req.param("code");
    const { owner, settings, startedAt } = found(world.pendingApps.get(code));
    world.pendingApps.delete(code);
    if (world.now() - startedAt > HOUR) {
      const status = world.quirks.expiredCodeStatus;
      throw new Refusal(status, status === 404 ? "Not Found" : "Validation Failed");
    }
    const pem = await newPem();
    // The click reserved nothing, so another app may have taken the name since.
    const errors = [...nameProblems(world, settings.name, owner), ...quotaProblems(world, owner)];
    if (errors.length > 0) throw new Refusal(422, "Validation Failed", { errors });

    const app = registerApp(world, owner, settings);
    addKey(world, app, pem);
    ping(world, app);
    const credentials = { client_secret: addClientSecret(app), webhook_secret: app.hook.secret ?? null, pem };
    return c.json({ ...appJson(world, app), ...credentials }, 201);
  });

  api.get("/app", (c) => {
    const { app } = callerOf(c, "app");
    return c.json({ ...appJson(world, app), installations_count: app.installations.length });
  });

  api.get("/apps/:slug", (c) => {
    const { caller } = c.var;
    if (caller.kind === "app" && !world.quirks.appBySlugTakesJwt) throw new Refusal(401, "Bad credentials");
    const app = found(world.appBySlug(c.req.param("slug")));
    if (!app.public) {
      if ("app" in caller && caller.app !== app) throw new Refusal(403, NOT_ACCESSIBLE);
      found("app" in caller || ("login" in caller && world.account(app.owner).owners.includes(caller.login)));
    }
    return c.json(appJson(world, app));
  });
}
