import { eventInfo } from "../catalog/events";
import { permissionInfo } from "../catalog/permissions";
import { levelSchema } from "../manifest-schema";
import { error, type Problem, warning } from "../problem";
import type { Stray } from "../shape";
import { closest } from "../suggest";
import { quote } from "../text";
import { isRecord } from "../values";

/** Keys that tools add, and that say nothing of the app. Probot itself sends `version`. */
const NOTES = /^(\$schema|version|x-.*)$/;

const SECRETS: [key: RegExp, configKey: string][] = [
  [/^(webhook|hook)?secret(token)?$/, "webhookSecret"],
  [/^clientsecret$/, "clientSecret"],
  [/^(pem|privatekey)$/, "privateKey"],
];

/** Names that people give to a manifest's keys. */
const SYNONYMS: [key: RegExp, meant: string][] = [
  [
    /^(app|repo|repository|org|organization|account|user|required)?permissions?$|^scopes$/,
    "default_permissions",
  ],
  [/^(app|webhook|hook|subscribed|subscribeto)?events?$|^subscriptions$/, "default_events"],
  [/^(web)?hook(s|config|attributes)?$/, "hook_attributes"],
  [/^(web)?hookurl$/, "hook_attributes.url"],
  [/^(web)?hookactive$/, "hook_attributes.active"],
  [/^(homepage|external)(url)?$/, "url"],
  [/^(userauthorization(callback)?|oauthcallback|callback)urls?$/, "callback_urls"],
];

/** Settings that an app has, but that a manifest cannot carry. */
const ELSEWHERE: [key: RegExp, cure: string][] = [
  [/^singlefile(name|paths?)$/, "Enter the paths on the app's permissions page."],
  [/^deviceflow(enabled)?$/, "Enable the device flow on the app's settings page."],
  [/^insecuressl$/, "Set github-app:webhookInsecureSsl in the stack's config."],
  [/^contenttype$/, "Set github-app:webhookContentType in the stack's config."],
];

const fold = (key: string): string => key.toLowerCase().replace(/[^a-z0-9]/g, "");
const lookUp = (table: [RegExp, string][], key: string): string | undefined =>
  table.find(([pattern]) => pattern.test(fold(key)))?.[1];

/**
 * GitHub refuses a key that it does not know, so each is left out. That is only a warning, unless the key
 * holds a secret or the app would be deployed without something that the file plainly means it to have.
 */
export function explainStray(stray: Stray, declared: Record<string, unknown>): Problem[] {
  const { path, key, value, allowed } = stray;
  if (NOTES.test(key)) return [];
  const secret = findSecret(path, key, value);
  if (secret) return [secret];

  const elsewhere = lookUp(ELSEWHERE, key);
  if (elsewhere)
    return [warning(path, `A manifest cannot carry ${quote(key)}, so it is left out. ${elsewhere}`)];

  const lacks = (name: string): boolean => declared[name] === undefined || declared[name] === null;
  const synonym = lookUp(SYNONYMS, key);
  const meant = synonym ?? closest(key, allowed);
  if (meant) {
    const lost = lacks(meant) && (!synonym || meant.startsWith("default_"));
    const message = `${quote(key)} is not a manifest key${lost ? "" : ", so it is left out"}. Did you mean "${meant}"?`;
    return [(lost ? error : warning)(path, message)];
  }

  if (levelSchema.safeParse(value).success && permissionInfo(key)) {
    return [error(path, `${key} is a permission. Indent it under default_permissions.`)];
  }
  const buried =
    isRecord(value) &&
    Object.keys(value).find((inner) => {
      const section = lookUp(SYNONYMS, inner.replace(/^default/, ""));
      return section?.startsWith("default_") && lacks(section);
    });
  if (buried) {
    return [
      error(
        `${path}.${buried}`,
        `Nothing under ${quote(key)} is read. Declare default_permissions and default_events at the top level.`,
      ),
    ];
  }
  const hint = eventInfo(key) ? " To subscribe to the event, list it under default_events." : "";
  return [warning(path, `${quote(key)} is not a manifest key, so it is left out.${hint}`)];
}

function findSecret(path: string, key: string, value: unknown): Problem | undefined {
  const places: [string, string, unknown][] = [[path, key, value]];
  for (const [inner, held] of isRecord(value) ? Object.entries(value) : [])
    places.push([`${path}.${inner}`, inner, held]);

  for (const [at, name, held] of places) {
    const configKey = lookUp(SECRETS, name);
    if (!configKey || !held || typeof held === "object" || held === true) continue;
    return error(
      at,
      `A manifest cannot hold a secret. Remove it, and replace it if the file was shared. To supply your own, run: pulumi config set --secret github-app:${configKey}`,
    );
  }
  return undefined;
}
