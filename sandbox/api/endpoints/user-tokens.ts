import { z } from "zod";
import { userJson } from "../../json/account";
import { authorizationJson } from "../../json/authorization";
import { belongsTo } from "../../model/accounts";
import { installationOn } from "../../model/installations";
import { found, Refusal } from "../../model/refusal";
import { liveToken, narrow } from "../../model/tokens";
import { announce } from "../../model/webhooks";
import { sameName, type World } from "../../model/world";
import { type Api, bodyOf, type Call, invalid, since } from "../context";
import { narrowingSchema } from "./installation-tokens";

const scopingSchema = narrowingSchema.extend({
  target: z.string().optional(),
  target_id: z.int().optional(),
});

export function userTokenRoutes(api: Api, world: World): void {
  /** The token in the body, if it is live and belongs to the app that the path and the Basic credentials name. */
  const presented = async (c: Call) => {
    const { caller } = c.var;
    const app = found(
      caller.kind === "client" && caller.app.clientId === c.req.param("clientId") && caller.app,
    );
    const { access_token: text } = await bodyOf(c, z.object({ access_token: z.string() }));
    const token = liveToken(world, text);
    return { text, token: found(token?.kind === "user" && token.app === app && token) };
  };
  api.use("/applications/*", since(world, "tokenRevocation"));

  api.post("/applications/:clientId/token", async (c) => {
    const { text, token } = await presented(c);
    return c.json(authorizationJson(world, text, token));
  });

  api.patch("/applications/:clientId/token", async (c) => {
    const { text, token } = await presented(c);
    world.tokens.delete(text);
    return c.json(authorizationJson(world, world.oauth.store(token), token));
  });

  api.delete("/applications/:clientId/token", async (c) => {
    world.tokens.delete((await presented(c)).text);
    return c.body(null, 204);
  });

  api.delete("/applications/:clientId/grant", async (c) => {
    const { app, login } = (await presented(c)).token;
    for (const token of world.oauth.userTokens()) {
      if (token.app === app && token.login === login) world.tokens.delete(token.text);
    }
    announce(world, app, "github_app_authorization", { action: "revoked", sender: userJson(world, login) });
    return c.body(null, 204);
  });

  api.post("/applications/:clientId/token/scoped", since(world, "scopedUserTokens"), async (c) => {
    const { token } = await presented(c);
    const { target, target_id, ...asked } = await bodyOf(c, scopingSchema);
    if (target === undefined && target_id === undefined)
      throw invalid("target", "target or target_id is required");
    if (token.scope) throw new Refusal(403, "A scoped token cannot be scoped again");
    const account = found(
      world.accounts.find(({ id, login }) => id === target_id || sameName(login, target ?? "")),
    );
    const installation = found(belongsTo(account, token.login) && installationOn(token.app, account));
    const scope = { installation, ...narrow(world, { app: token.app, installation }, asked) };
    const scoped = { ...token, id: world.nextId(), refresh: undefined, scope };
    return c.json(authorizationJson(world, world.oauth.store(scoped), scoped));
  });

  api.post("/credentials/revoke", since(world, "credentialRevocation"), async (c) => {
    if (c.var.caller.kind !== "anonymous") throw new Refusal(403, "This endpoint takes no authentication");
    const { credentials } = await bodyOf(c, z.object({ credentials: z.array(z.string()).min(1) }));
    for (const [text, token] of world.tokens) {
      const byRefreshToken =
        token.kind === "user" && token.refresh && credentials.includes(token.refresh.token);
      if (byRefreshToken || (token.kind !== "installation" && credentials.includes(text)))
        world.tokens.delete(text);
    }
    return c.json({}, 202);
  });
}
