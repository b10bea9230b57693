import { Hono } from "hono";
import { html } from "hono/html";
import { Refusal } from "../model/refusal";
import type { World } from "../model/world";
import { SignInFirst, type Site, type Visit } from "./context";
import { problemList, render } from "./layout";
import { oauthTokenRoutes } from "./oauth-tokens";
import { advancedPage } from "./pages/advanced";
import { authorizationPages } from "./pages/authorize";
import { credentialsPage } from "./pages/credentials";
import { generalPage } from "./pages/general";
import { homePage } from "./pages/home";
import { installPages } from "./pages/install";
import { installationPages } from "./pages/installation";
import { manifestPages } from "./pages/manifest";
import { permissionsPage } from "./pages/permissions";
import { registrationPage } from "./pages/registration";
import { signInPage, signInPath, userOf } from "./pages/sign-in";

export function createSite(world: World): Site {
  const site: Site = new Hono();
  site.use(async (c, next) => {
    c.set("world", world);
    c.set("user", userOf(c));
    await next();
  });

  homePage(site, world);
  signInPage(site, world);
  // Before the pages of an app, or `new` and `manifest` would be taken for slugs.
  manifestPages(site, world);
  registrationPage(site, world);
  generalPage(site, world);
  permissionsPage(site, world);
  credentialsPage(site, world);
  advancedPage(site, world);
  installPages(site, world);
  installationPages(site, world);
  authorizationPages(site, world);
  oauthTokenRoutes(site, world);

  site.notFound((c) => errorPage(c, new Refusal(404, "Not Found")));
  site.onError((error, c) => {
    if (error instanceof SignInFirst) return c.redirect(signInPath(c));
    return errorPage(c, error instanceof Refusal ? error : new Refusal(500, String(error)));
  });
  return site;
}

function errorPage(c: Visit, { status, reasons }: Refusal) {
  return render(c, {
    status,
    title: status === 404 ? "Page not found" : "That did not work",
    body: html`${problemList(reasons)}
      <p>Use your browser's Back button to try again.</p>`,
  });
}
