import { html } from "hono/html";
import { appSettingsPath, hasKeyPairsPage } from "../../model/pages";
import { refuseIfAny } from "../../model/refusal";
import { generalProblems, nameProblems, slugOf } from "../../model/rules";
import { ping } from "../../model/webhooks";
import type { World } from "../../model/world";
import { inAppSettings, ownedApp, renderAppPage } from "../app-frame";
import { formOf, type Site } from "../context";
import { button, form } from "../controls";
import { generalFields, readGeneralFields } from "../general-fields";
import { saved } from "../layout";
import { credentialSections } from "./credentials";

export function generalPage(site: Site, world: World): void {
  site.on("GET", inAppSettings(), (c) => {
    const { app, base } = ownedApp(c);
    return renderAppPage(
      c,
      html`<p>
          Owned by ${app.owner} · App ID <code>${app.id}</code> · Client ID <code>${app.clientId}</code>
        </p>
        <h2>Basic information</h2>
        ${form("general", base, html`${generalFields(app)} ${button("Save changes")}`)}
        ${!hasKeyPairsPage(world) && credentialSections(c)}`,
    );
  });

  site.on("POST", inAppSettings(), async (c) => {
    const { app } = ownedApp(c);
    const { hook, ...changes } = readGeneralFields(await formOf(c), app);
    refuseIfAny([
      ...(changes.name === app.name ? [] : nameProblems(world, changes.name, app.owner, app)),
      ...generalProblems(world, { ...app, ...changes, hook }),
    ]);
    const pings = !app.hook.active || (hook.url !== app.hook.url && world.quirks.pingOnUrlChange);
    Object.assign(app, changes, { slug: slugOf(changes.name), updatedAt: world.now() });
    Object.assign(app.hook, hook);
    if (pings) ping(world, app);
    return saved(c, appSettingsPath(world, app));
  });
}
