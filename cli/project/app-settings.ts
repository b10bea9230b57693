import path from "node:path";
import { error, formatProblem, type Problem } from "../../provider/declaration/problem";
import { NAMESPACE, readStackConfig, type StackConfig } from "../../provider/declaration/stack-config";
import { parseIfJson } from "../../provider/declaration/stack-config-schema";
import type { Owner, Target } from "../../provider/declaration/target";
import { UserError } from "../../provider/declaration/user-error";
import { isRecord } from "../../provider/declaration/values";
import { type Host, parseHost } from "../../provider/github/hosts";
import {
  findProjectFolder,
  type Project,
  readProject,
  readStackSettings,
  type StackSettings,
} from "./project";
import { displayPath } from "./tree";

export interface Place {
  /** Absolute, or a label such as `registration URL`. */
  file: string;
  line?: number;
}

export type Finding = Problem & Place;

/** What one stack's files say of one app. */
export interface AppSettings {
  /** Absent for a project that has no stack files. */
  stack?: string;
  /** The resource name, where `github-app:apps` gives it. */
  app?: string;
  config: StackConfig;
  host: Host;
  target: Target;
  owner?: Owner;
  /** Absolute. Absent where the program declares the app inline. */
  manifestPath?: string;
  findings: Finding[];
  /** Where a config key such as `webhookUrl` is set, or would be. */
  placeOfKey(key: string): Place;
}

export function readAppSettings(
  project: Project,
  settings: StackSettings,
  { stack, app }: { stack?: string; app?: string },
): AppSettings {
  const { config, problems } = readStackConfig(settings.values, app ?? "");
  const placeOf = (fullKey: string): Place => {
    const holder = settings.files.find((file) => file.lineOf(fullKey) !== undefined) ?? settings.files[0];
    return { file: holder?.file ?? path.join(project.folder, "Pulumi.yaml"), line: holder?.lineOf(fullKey) };
  };
  const apps = parseIfJson(settings.values.apps);
  const own = isRecord(apps) ? apps[app ?? ""] : undefined;
  const fullKeyOf = (key: string): string =>
    `${NAMESPACE}:${isRecord(own) && key in own ? `apps.${app}.` : ""}${key}`;

  let host = parseHost();
  try {
    host = parseHost(config.host, config.hostKind);
  } catch (failure) {
    if (!(failure instanceof UserError)) throw failure;
    problems.push(error(fullKeyOf("host"), failure.message));
  }

  // A host that is a secret cannot be read, but its other keys may say what it is.
  const kind = config.encrypted?.host
    ? (config.hostKind ?? (config.ghesVersion ? "ghes" : host.kind))
    : host.kind;
  return {
    stack,
    app,
    config,
    host,
    target: { kind, ghesVersion: config.ghesVersion },
    owner: config.owner ? { type: config.ownerType ?? "organization", login: config.owner } : undefined,
    manifestPath: config.manifest ? path.resolve(project.folder, config.manifest) : project.defaultManifest,
    findings: problems.map((problem) => ({ ...problem, ...placeOf(problem.path) })),
    placeOfKey: (key) => placeOf(fullKeyOf(key)),
  };
}

export function formatFinding(finding: Finding): string {
  return formatProblem(finding, displayPath(finding.file));
}

/** One stack's config and target for an app, from the project around `cwd`. The stack need not have a file. */
export function appSettingsFor({
  cwd = ".",
  stack: given,
  app,
}: {
  cwd?: string;
  stack: string;
  app?: string;
}): AppSettings {
  const project = readProject(findProjectFolder(cwd));
  const stack = given.split("/").at(-1);
  const settings = readAppSettings(project, readStackSettings(project, stack), { stack, app });
  if (settings.findings.length === 0) return settings;
  throw new UserError(
    `The stack's config needs mending:\n  ${settings.findings.map(formatFinding).join("\n  ")}`,
  );
}
