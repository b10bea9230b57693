import { checkManifest } from "../../provider/declaration/check";
import { warning } from "../../provider/declaration/problem";
import { unreadPermissions } from "../../provider/declaration/read/reading";
import { NAMESPACE } from "../../provider/declaration/stack-config";
import { didYouMean } from "../../provider/declaration/suggest";
import { quote } from "../../provider/declaration/text";
import type { AppSettings, Finding } from "./app-settings";
import type { DeclaredApp } from "./declared-app";

export const SECRET_KEYS = ["privateKey", "clientSecret", "webhookSecret", "installationToken"] as const;

/** Everything wrong with an app in a stack that can be told without running the program. */
export function checkApp(app: DeclaredApp): Finding[] {
  const { resolved, target, owner, config } = app;
  const unresolved = [...app.unresolved, ...unreadPermissions(app.findings), ...keptOnGitHub(app)];
  if (!resolved) return checkSettings(app);
  const options = {
    target,
    owner,
    unresolved,
    allowUnlisted: config.allowUnlisted,
    complete: app.stack !== undefined,
    offline: true,
  };
  return [
    ...checkSettings(app),
    ...checkOmissions(app, "omitPermissions", Object.keys(resolved.shared.default_permissions ?? {})),
    ...checkOmissions(app, "omitEvents", resolved.shared.default_events ?? []),
    ...checkManifest(resolved.manifest, options).map((problem) => ({
      ...problem,
      ...app.placeOf(problem.path),
    })),
  ];
}

/** An adopted app keeps the URLs that its declaration leaves out. */
function keptOnGitHub({ config, resolved }: DeclaredApp): string[] {
  if (!config.appId && !config.encrypted?.appId) return [];
  const urls = {
    url: resolved?.manifest.url,
    "hook_attributes.url": resolved?.manifest.hook_attributes?.url,
  };
  return Object.entries(urls).flatMap(([path, url]) => (url ? [] : [path]));
}

export function checkSettings({ findings, config, placeOfKey }: AppSettings): Finding[] {
  const exposed = SECRET_KEYS.filter((key) => config[key] !== undefined).map((key) => ({
    ...warning(
      `${NAMESPACE}:${key}`,
      'This secret is in plain text. Set it again with "pulumi config set --secret", and replace it if the file was shared.',
    ),
    ...placeOfKey(key),
  }));
  return [...findings, ...exposed];
}

function checkOmissions(
  app: DeclaredApp,
  key: "omitPermissions" | "omitEvents",
  declared: string[],
): Finding[] {
  return (app.config[key] ?? [])
    .filter((name) => !declared.includes(name))
    .map((name) => ({
      ...warning(
        `${NAMESPACE}:${key}`,
        `The stack does not declare ${quote(name)}, so omitting it does nothing.${didYouMean(name, declared)}`,
      ),
      ...app.placeOfKey(key),
    }));
}
