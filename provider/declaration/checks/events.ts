import type { EventInfo } from "../catalog/entry";
import { ALWAYS_DELIVERED, eventInfo, EVENTS } from "../catalog/events";
import type { Manifest } from "../manifest";
import { withImplicitMetadata } from "../normalize";
import { error, type Problem, warning } from "../problem";
import { closest } from "../suggest";
import { either, quote } from "../text";
import type { Context } from "./context";
import { ghesGap, howToOmit } from "./host-support";
import { unlistedName } from "./unlisted";

const TRIGGER = "is a trigger of GitHub Actions, not a webhook event.";
const RETIRED = "is not an event that an app can subscribe to.";

/** Names that are real somewhere on GitHub, but not in a manifest. */
const NOT_FOR_APPS = new Map([
  ["pull_request_target", `${TRIGGER} Use pull_request.`],
  ["schedule", `${TRIGGER} Remove it.`],
  ["workflow_call", `${TRIGGER} Remove it.`],
  ["package", `${RETIRED} Use registry_package.`],
  ["repository_vulnerability_alert", `${RETIRED} Use dependabot_alert.`],
  ["vulnerability_alert", `${RETIRED} Use dependabot_alert.`],
  ["repository_import", `${RETIRED} Remove it.`],
  ["marketplace_purchase", `${RETIRED} Remove it; a Marketplace listing has its own webhook.`],
  ["sponsorship", `${RETIRED} Remove it.`],
  ["*", "works for repository webhooks only. List each event."],
]);

export function checkEvents(manifest: Manifest, context: Context): Problem[] {
  const granted = withImplicitMetadata(manifest.default_permissions);
  const unresolved = new Set(context.unresolved);
  const isGranted = (name: string): boolean =>
    name in granted || unresolved.has("default_permissions") || unresolved.has(`default_permissions.${name}`);

  return [...new Set(manifest.default_events)].flatMap((name) => {
    const path = `default_events.${name}`;
    if (ALWAYS_DELIVERED.includes(name)) {
      return [error(path, `Every app gets ${name}, and GitHub refuses a manifest that lists it. Remove it.`)];
    }
    if (context.allowUnlisted.includes(name)) return [];
    const info = eventInfo(name);
    if (!info) return [unknownEvent(path, name, context)];

    const problems = checkHost(path, name, info, context);
    if (info.anyOf.length > 0 && !info.anyOf.some(isGranted)) {
      const lines = info.anyOf.map((permission) => `"${permission}: read"`);
      problems.push(
        error(
          path,
          `The ${name} event needs the ${either(info.anyOf)} permission. Add ${either(lines)} to the permissions, or remove the event.`,
        ),
      );
    }
    return problems;
  });
}

function unknownEvent(path: string, name: string, context: Context): Problem {
  const reason = NOT_FOR_APPS.get(name);
  if (reason) return error(path, `${quote(name)} ${reason}`);
  // Probot's handlers are named like `issues.opened`, but a subscription covers every action.
  const meant = closest(name.split(/[.:]/)[0] ?? name, Object.keys(EVENTS));
  return unlistedName({ path, kind: "event", name, meant }, context);
}

/** GitHub's descriptions leave real events out, so a missing one is never more than a warning. */
function checkHost(path: string, name: string, info: EventInfo, { target }: Context): Problem[] {
  const gap = ghesGap(info.ghes, target);
  const omit = howToOmit("omitEvents", name);
  if (gap)
    return [warning(path, `${gap.host} may lack the ${name} event${gap.since}; it is passed on. ${omit}`)];
  const described =
    target.kind === "ghes" || !info.only || (info.only === "enterprise" && target.kind === "ghe.com");
  if (described) return [];
  const product = info.only === "ghes" ? "GHES" : "enterprises";
  return [warning(path, `GitHub describes the ${name} event only for ${product}; it is passed on. ${omit}`)];
}
