import { permissionInfo } from "../catalog/permissions";
import { levelSchema } from "../manifest-schema";
import { error, type Problem } from "../problem";
import { quote } from "../text";
import { isRecord } from "../values";
import { type Document, parseDocument } from "./document";
import { flagOf } from "./mapping";
import { Unreadable } from "./reading";

const LISTS = new Map([
  ["events", "default_events"],
  ["callback_urls", "callback_urls"],
  ["callback_url", "callback_urls"],
]);
const FLAGS = ["public", "setup_on_update", "request_oauth_on_install", "webhook_active"];

/** The link that a file holds, if that is all it holds: bare, in quotes or brackets, or as a Windows shortcut. */
export function findLink(text: string): { link: string; line: number } | undefined {
  const lines = text.split("\n").map((line) => line.trim());
  const isContent = (line: string): boolean => line !== "" && !line.startsWith("#");
  const shortcut = lines.includes("[InternetShortcut]");
  const index = lines.findIndex((line) => (shortcut ? line.startsWith("URL=") : isContent(line)));
  // Mail and editors wrap a long link over several lines.
  const whole = shortcut ? (lines[index] ?? "").slice("URL=".length) : lines.filter(isContent).join("");
  const link = /^[<"']https?:/i.test(whole) && /[>"']$/.test(whole) ? whole.slice(1, -1) : whole;
  return /^https?:\/\//i.test(link) ? { link, line: index + 1 } : undefined;
}

/** Turns the parameters of a pre-filled registration link into the mapping that a manifest file would hold. */
export function parseLink(link: string): Document {
  const [, page = "", query = ""] = /^([^?#]*)\??([^#]*)/.exec(link) ?? [];
  if (!/\/settings\/apps\/new\/?$/.test(page)) {
    throw new Unreadable(
      "This is not a registration URL, whose path ends in /settings/apps/new. For a manifest on the web, download the file.",
    );
  }
  const problems: Problem[] = [];
  const lists: Record<string, string[]> = {};
  const singles = new Map<string, string>();

  // A link copied from HTML or Markdown source still has its `&amp;`.
  for (const [parameter, value] of new URLSearchParams(query.replaceAll("&amp;", "&"))) {
    const name = parameter.replace(/\[\d*\]$/, "");
    const list = LISTS.get(name);
    if (value === "" || name === "state") continue;
    if (list) {
      (lists[list] ??= []).push(...(name === "events" ? value.split(",") : [value]));
      continue;
    }
    if ((singles.get(name) ?? value) !== value && name !== "single_file_paths") {
      problems.push(
        error(name, `Duplicate parameter: ${quote(name)} is given twice, with different values. Keep one.`),
      );
    }
    singles.set(name, value);
  }

  const embedded = singles.get("manifest");
  singles.delete("manifest");
  const base = embedded === undefined ? {} : parseEmbedded(embedded, problems);
  return { value: overlay(base, { ...toMapping(singles, base), ...lists }), lines: new Map(), problems };
}

function parseEmbedded(json: string, problems: Problem[]): Record<string, unknown> {
  const document = parseDocument(json);
  if (!isRecord(document.value))
    throw new Unreadable(
      "The manifest parameter is not a JSON object. Give it the manifest, URL-encoded once.",
    );
  for (const problem of document.problems) problems.push({ ...problem, line: undefined });
  return document.value;
}

function toMapping(parameters: Map<string, string>, base: Record<string, unknown>): Record<string, unknown> {
  const settings = new Map<string, unknown>();
  const permissions = new Map<string, string>();
  for (const [name, value] of parameters) {
    const isPermission = permissionInfo(name) || levelSchema.safeParse(value).success || value === "none";
    if (FLAGS.includes(name)) settings.set(name, flagOf(value) ?? value);
    else if (!isPermission || name === "name" || name === "description") settings.set(name, value);
    else if (value !== "none") permissions.set(name, value);
  }

  const { webhook_url: url, webhook_active: active, ...mapping } = Object.fromEntries(settings);
  if (permissions.size > 0) mapping.default_permissions = Object.fromEntries(permissions);
  if (url !== undefined || active !== undefined) {
    // In a link the webhook is off unless it is switched on. In a manifest it is the other way round.
    const inherited = isRecord(base.hook_attributes) ? base.hook_attributes : { active: false };
    const given = Object.entries({ url, active }).filter(([, value]) => value !== undefined);
    const hook: Record<string, unknown> = { ...inherited, ...Object.fromEntries(given) };
    if (hook.url !== undefined || hook.active !== false) mapping.hook_attributes = hook;
  }
  return mapping;
}

/** Parameters beside `manifest=` add to it. */
function overlay(base: Record<string, unknown>, top: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(top).map(([key, value]) => {
    const under = base[key];
    if (Array.isArray(under) && Array.isArray(value)) return [key, [...new Set([...under, ...value])]];
    return [key, isRecord(under) && isRecord(value) ? { ...under, ...value } : value];
  });
  return { ...base, ...Object.fromEntries(entries) };
}
