import { html } from "hono/html";
import { changePermissions } from "../../model/apps";
import { refuseIfAny } from "../../model/refusal";
import { accessProblems } from "../../model/rules";
import type { World } from "../../model/world";
import { accessFields, readAccessFields } from "../access-fields";
import { inAppSettings, ownedApp, renderAppPage } from "../app-frame";
import { formOf, type Site } from "../context";
import { button, form } from "../controls";
import { saved } from "../layout";

export function permissionsPage(site: Site, world: World): void {
  site.on("GET", inAppSettings("/permissions"), (c) => {
    const { app, base } = ownedApp(c);
    const fields = html`${accessFields(world, app)} ${button("Save changes")}`;
    return renderAppPage(c, form("permissions", `${base}/permissions`, fields));
  });

  site.on("POST", inAppSettings("/permissions"), async (c) => {
    const { app, base } = ownedApp(c);
    const access = readAccessFields(await formOf(c));
    refuseIfAny(accessProblems(world, access));
    app.events = access.events;
    app.singleFilePaths = access.singleFilePaths;
    changePermissions(world, app, access.permissions);
    return saved(c, `${base}/permissions`);
  });
}
