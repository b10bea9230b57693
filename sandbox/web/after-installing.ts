import type { Installed } from "../model/grants";
import { installationPath } from "../model/pages";
import { signedIn, type Visit, withQuery } from "./context";
import { saved } from "./layout";

/** Sends the browser on to the app's callback or setup URL, if it has one for the occasion. */
export function afterInstalling(
  c: Visit,
  { app, installation }: Installed,
  action: "install" | "update",
  state?: string | null,
): Response {
  const { world } = c.var;
  const query = { installation_id: String(installation.id), setup_action: action, state };
  const [callback] = app.callbackUrls;
  if (app.requestOauthOnInstall) {
    if (callback && action === "install") {
      const code = world.oauth.issueCode({ app, login: signedIn(c), redirectUri: callback, offline: false });
      return c.redirect(withQuery(callback, { code, ...query }));
    }
  } else if (app.setupUrl && (action === "install" || app.setupOnUpdate)) {
    return c.redirect(withQuery(app.setupUrl, query));
  }
  return saved(c, installationPath(world, installation));
}
