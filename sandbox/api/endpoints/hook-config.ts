import { z } from "zod";
import { hookConfigJson } from "../../json/app";
import { blankSettings } from "../../model/apps";
import { found } from "../../model/refusal";
import { hookUrlProblems } from "../../model/rules";
import { ping } from "../../model/webhooks";
import type { World } from "../../model/world";
import { type Api, bodyOf, callerOf, invalid, since } from "../context";

const patchSchema = z.object({
  url: z.url({ protocol: /^https?$/ }).optional(),
  content_type: z.enum(["json", "form"]).optional(),
  secret: z.string().optional(),
  insecure_ssl: z.literal(["0", "1", 0, 1]).optional(),
});

export function hookConfigRoutes(api: Api, world: World): void {
  const { quirks } = world;
  api.use("/app/hook/*", since(world, "hookApi"));

  api.get("/app/hook/config", (c) => {
    const { app } = callerOf(c, "app");
    found(app.hook.url !== "" && (app.hook.active || quirks.inactiveHookReadable));
    return c.json(hookConfigJson(world, app));
  });

  api.patch("/app/hook/config", async (c) => {
    const { app } = callerOf(c, "app");
    const patch = await bodyOf(c, patchSchema);
    found(app.hook.active || quirks.inactiveHookPatchable);
    const [problem] = patch.url && quirks.hookPatchChecksUrl ? hookUrlProblems(world, patch.url) : [];
    if (problem) throw invalid("url", problem);

    const moved = patch.url !== undefined && patch.url !== app.hook.url;
    const omitted = quirks.hookPatchDropsOmitted ? blankSettings(world).hook : app.hook;
    Object.assign(app.hook, {
      url: patch.url ?? app.hook.url,
      contentType: patch.content_type ?? omitted.contentType,
      secret: (patch.secret ?? omitted.secret) || undefined,
      insecureSsl: Number(patch.insecure_ssl ?? omitted.insecureSsl) === 1,
    });
    if (moved && quirks.pingOnUrlChange) ping(world, app);
    return c.json(hookConfigJson(world, app));
  });
}
