import { z } from "zod";
import { singleFileJson } from "../../json/app";
import { repositoryJson } from "../../json/repository";
import { timestamp } from "../../json/scalars";
import { reachableRepositories, selectionKind } from "../../model/grants";
import { Refusal } from "../../model/refusal";
import { installationTokenText, narrow } from "../../model/tokens";
import { HOUR, type World } from "../../model/world";
import { type Api, apiVersion, bodyOf, callerOf, since } from "../context";
import { repositoryList } from "../lists";
import { ownInstallation } from "./installations";

export const narrowingSchema = z.object({
  repositories: z.array(z.string()).max(500).optional(),
  repository_ids: z.array(z.int()).max(500).optional(),
  permissions: z.record(z.string(), z.string()).optional(),
});

export function installationTokenRoutes(api: Api, world: World): void {
  api.post("/app/installations/:id/access_tokens", async (c) => {
    const installed = ownInstallation(c);
    const { app, installation } = installed;
    if (installation.suspended) throw new Refusal(403, "This installation has been suspended");
    const { permissions, repositories } = narrow(world, installed, await bodyOf(c, narrowingSchema));
    const token = installationTokenText(world, app);
    const expiresAt = world.now() + HOUR;
    world.tokens.set(token, {
      kind: "installation",
      ...installed,
      key: callerOf(c, "app").key,
      permissions,
      repositories,
      expiresAt,
      refusalsLeft: world.quirks.newTokenRefusals,
    });
    const listed =
      repositories === "all" ? undefined : reachableRepositories(world, installation, repositories);
    return c.json(
      {
        token,
        expires_at: timestamp(expiresAt),
        permissions,
        repository_selection: selectionKind(installation.repositories, repositories),
        repositories: listed?.map((repository) => repositoryJson(world, repository, apiVersion(c))),
        ...("single_file" in permissions && { single_file: app.singleFilePaths[0], ...singleFileJson(app) }),
      },
      201,
    );
  });

  api.delete("/installation/token", since(world, "tokenRevocation"), (c) => {
    world.tokens.delete(callerOf(c, "installation").text);
    return c.body(null, 204);
  });

  api.get("/installation/repositories", (c) => {
    const { installation, repositories } = callerOf(c, "installation");
    return repositoryList(world, c, installation, repositories);
  });
}
