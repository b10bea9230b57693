import { profileJson } from "../../json/account";
import { accessOf, administers } from "../../model/access";
import { belongsTo } from "../../model/accounts";
import { allInstalled, findInstalled } from "../../model/grants";
import { addRepositories, removeRepositories } from "../../model/installations";
import { found, Refusal } from "../../model/refusal";
import type { World } from "../../model/world";
import { type Api, callerOf, NOT_ACCESSIBLE } from "../context";
import { installationList, repositoryList } from "../lists";

export function userRoutes(api: Api, world: World): void {
  api.get("/user", (c) => c.json(profileJson(world, callerOf(c, "user", "personal").login)));

  api.get("/users/:login", (c) => {
    callerOf(c, "anonymous", "installation", "user", "personal");
    const login = c.req.param("login");
    found(world.findAccount(login)?.type !== "Enterprise");
    return c.json(profileJson(world, login));
  });

  api.get("/user/installations", (c) => {
    const caller = callerOf(c, "user");
    const visible = allInstalled(world).filter(
      ({ app, installation }) =>
        app === caller.app && belongsTo(world.account(installation.account), caller.login),
    );
    return installationList(world, c, visible);
  });

  api.get("/user/installations/:id/repositories", (c) => {
    const caller = callerOf(c, "user", "personal");
    const { app, installation } = found(findInstalled(world, c.req.param("id")));
    found(accessOf(world, caller, world.account(installation.account)));
    if (caller.kind === "personal") return repositoryList(world, c, installation, "all");
    found(caller.app === app);
    return repositoryList(world, c, installation, caller.scope?.repositories ?? "all");
  });

  api.on(["PUT", "DELETE"], "/user/installations/:id/repositories/:repositoryId", (c) => {
    const caller = callerOf(c, "installation", "user", "personal");
    const installed = found(findInstalled(world, c.req.param("id")));
    const account = world.account(installed.installation.account);
    const access = found(accessOf(world, caller, account));
    // Apps came to this endpoint in 2026-10, and no GHES is known to have followed.
    const admitted = caller.kind === "personal" || world.host.kind !== "ghes";
    if (!admitted || !access.may("installation_repositories", "write"))
      throw new Refusal(403, NOT_ACCESSIBLE);
    if (!administers(caller, account)) throw new Refusal(403, "Must have admin rights to Repository.");
    const { name } = found(access.repositories.find(({ id }) => String(id) === c.req.param("repositoryId")));
    (c.req.method === "PUT" ? addRepositories : removeRepositories)(world, installed, [name]);
    return c.body(null, 204);
  });

  api.get("/orgs/:login/installations", (c) => {
    const caller = callerOf(c, "installation", "user", "personal");
    const account = world.account(c.req.param("login"));
    const access = found(
      account.type === "Organization" && administers(caller, account) && accessOf(world, caller, account),
    );
    if (!access.may("organization_administration", "read")) throw new Refusal(403, NOT_ACCESSIBLE);
    const all = allInstalled(world).filter(({ installation }) => installation.account === account.login);
    return installationList(world, c, all);
  });
}
