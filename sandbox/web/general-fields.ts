// The fields that the registration form and the General page share, named as GitHub's URL parameters are.
import { html } from "hono/html";
import type { AppSettings } from "../model/records";
import { choice, textArea, textField } from "./controls";
import type { Html } from "./layout";

export function generalFields(app: AppSettings): Html {
  const { hook } = app;
  return html`
    ${textField("GitHub App name", "name", app.name)}
    ${textArea("Description", "description", app.description)} ${textField("Homepage URL", "url", app.url)}
    <h2>Identifying and authorizing users</h2>
    ${textArea("Callback URLs", "callback_urls[]", app.callbackUrls.join("\n"), "One on each line.")}
    ${choice("Expire user authorization tokens", { name: "expire_user_tokens", checked: app.expireUserTokens })}
    ${choice("Request user authorization (OAuth) during installation", {
      name: "request_oauth_on_install",
      checked: app.requestOauthOnInstall,
    })}
    ${choice("Enable Device Flow", { name: "device_flow", checked: app.deviceFlow })}
    <h2>Post installation</h2>
    ${textField("Setup URL", "setup_url", app.setupUrl, "Unavailable when authorization is requested during installation.")}
    ${choice("Redirect on update", { name: "setup_on_update", checked: app.setupOnUpdate })}
    <h2>Webhook</h2>
    ${choice("Active", { name: "webhook_active", checked: hook.active })}
    ${textField("Webhook URL", "webhook_url", hook.url)}
    ${textField("Secret", "webhook_secret", "", hook.secret && "A secret is set. Leave this empty to keep it.")}
    ${hook.secret && choice("Remove the secret", { name: "remove_webhook_secret", checked: false })}
    ${choice("Disable SSL verification", { name: "webhook_insecure_ssl", checked: hook.insecureSsl })}
  `;
}

export function lines(values: string[]): string[] {
  return values.flatMap((value) => value.split("\n").map((line) => line.trim())).filter(Boolean);
}

type GeneralSettings = Omit<AppSettings, "permissions" | "events" | "public" | "singleFilePaths">;

export function readGeneralFields(fields: URLSearchParams, { hook }: AppSettings): GeneralSettings {
  const text = (name: string) => fields.get(name)?.trim() ?? "";
  const ticked = (name: string) => fields.get(name) === "true";
  return {
    name: text("name"),
    // Browsers send the line ends of a text area as CRLF.
    description: fields.get("description")?.replaceAll("\r\n", "\n") || null,
    url: text("url"),
    callbackUrls: lines(fields.getAll("callback_urls[]")),
    expireUserTokens: ticked("expire_user_tokens"),
    requestOauthOnInstall: ticked("request_oauth_on_install"),
    deviceFlow: ticked("device_flow"),
    setupUrl: text("setup_url") || undefined,
    setupOnUpdate: ticked("setup_on_update"),
    hook: {
      ...hook,
      active: ticked("webhook_active"),
      url: text("webhook_url"),
      secret: fields.get("webhook_secret") || (ticked("remove_webhook_secret") ? undefined : hook.secret),
      insecureSsl: ticked("webhook_insecure_ssl"),
    },
  };
}
