import { html } from "hono/html";
import { isLoopback } from "../../loopback";
import { wantsOfflineAccess } from "../../model/oauth";
import type { App } from "../../model/records";
import { found, Refusal } from "../../model/refusal";
import type { World } from "../../model/world";
import { formOf, signedIn, type Site, type Visit, withQuery } from "../context";
import { button, form, hidden, textField } from "../controls";
import { render } from "../layout";
import { oauthError } from "../oauth-errors";

const AUTHORIZE = "/login/oauth/authorize";
const DEVICE = "/login/device";

export function authorizationPages(site: Site, world: World): void {
  site.on(["GET", "POST"], AUTHORIZE, async (c) => {
    const login = signedIn(c);
    const { searchParams: query, search } = new URL(c.req.url);
    const app = found(world.appByClientId(c.req.query("client_id")));
    const [firstCallback] = app.callbackUrls;
    if (!firstCallback) throw new Refusal(422, "This GitHub App must be configured with a callback URL");
    const state = query.get("state");
    const redirectUri = query.get("redirect_uri") ?? firstCallback;
    if (!app.callbackUrls.some((callback) => matches(world, callback, redirectUri))) {
      return c.redirect(withQuery(firstCallback, { ...oauthError("redirect_uri_mismatch"), state }));
    }
    const challenge = challengeOf(world, query);

    if (c.req.method === "GET") return consentPage(c, app, AUTHORIZE + search);
    if ((await formOf(c)).get("answer") !== "authorize") {
      return c.redirect(withQuery(redirectUri, { ...oauthError("access_denied"), state }));
    }
    const code = world.oauth.issueCode({
      app,
      login,
      redirectUri,
      challenge,
      offline: wantsOfflineAccess(query.get("scope")),
    });
    return c.redirect(withQuery(redirectUri, { code, state }));
  });

  site.get(DEVICE, (c) => {
    signedIn(c);
    const fields = html`${textField("Enter the code displayed on your device", "user_code", "")}
    ${button("Continue")}`;
    return render(c, { title: "Device activation", body: form("device", DEVICE, fields) });
  });

  site.post(DEVICE, async (c) => {
    const login = signedIn(c);
    const fields = await formOf(c);
    const typed = (c.req.query("user_code") ?? fields.get("user_code"))?.trim().toUpperCase();
    const request = [...world.oauth.devices.values()].find(({ userCode }) => userCode === typed);
    if (!request || request.answer || request.expiresAt <= world.now()) {
      throw new Refusal(422, "That code is wrong or has expired.");
    }
    if (!fields.has("answer")) return consentPage(c, request.app, `${DEVICE}?user_code=${request.userCode}`);
    request.answer = fields.get("answer") === "authorize" ? { login } : "denied";
    const title = request.answer === "denied" ? "Access denied" : "Your device is now connected";
    return render(c, { title, body: html`<p>You can close this page.</p>` });
  });
}

function matches(world: World, callback: string, redirectUri: string): boolean {
  if (callback === redirectUri) return true;
  const portless = (url: string) => Object.assign(new URL(url), { port: "" }).href;
  const bothLoopback = isLoopback(callback) && isLoopback(redirectUri);
  return world.quirks.loopbackCallbackAnyPort && bothLoopback && portless(callback) === portless(redirectUri);
}

function challengeOf({ host, quirks }: World, query: URLSearchParams): string | undefined {
  const challenge = query.get("code_challenge");
  if (challenge === null || (host.kind === "ghes" && !quirks.pkceOnGhes)) return undefined;
  if (challenge.length === 43 && query.get("code_challenge_method") === "S256") return challenge;
  throw new Refusal(400, "code_challenge must have 43 characters, and code_challenge_method must be S256");
}

function consentPage(c: Visit, app: App, action: string) {
  return render(c, {
    title: `Authorize ${app.name}`,
    body: html`<p>${app.name} by ${app.owner} would like to verify your identity and act on your behalf.</p>
      ${form("authorize", action, html`${hidden("answer", "authorize")} ${button(`Authorize ${app.name}`)}`)}
      ${form("deny", action, html`${hidden("answer", "deny")} ${button("Cancel", "danger")}`)}`,
  });
}
