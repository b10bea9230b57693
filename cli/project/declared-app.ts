import { lockPathFor, parseLock } from "../../provider/declaration/lock-file";
import { error } from "../../provider/declaration/problem";
import { readDeclaration } from "../../provider/declaration/read/index";
import type { Reading } from "../../provider/declaration/read/reading";
import { type ResolvedStack, resolveStack } from "../../provider/declaration/resolve";
import { SHARED_KEYS } from "../../provider/declaration/revision";
import { NAMESPACE, type StackConfig } from "../../provider/declaration/stack-config";
import { UserError } from "../../provider/declaration/user-error";
import { type AppSettings, type Finding, type Place, readAppSettings } from "./app-settings";
import { appNamesIn, type Project, readStackSettings } from "./project";
import { displayPath, type Tree } from "./tree";

/** The key of stack config that replaces each path of a manifest. */
const REPLACED_BY = {
  name: "name",
  url: "url",
  "hook_attributes.url": "webhookUrl",
  "hook_attributes.active": "webhookActive",
  callback_urls: "callbackUrls",
  setup_url: "setupUrl",
} as const;

const SECRET = "[secret]";

/** One app in one stack, with its manifest, lock and config laid over each other. */
export interface DeclaredApp extends AppSettings {
  manifestPath: string;
  locked: boolean;
  /** Absent if the manifest or the lock cannot be parsed. */
  resolved?: ResolvedStack;
  /** Paths whose value is an encrypted secret. */
  unresolved: string[];
  /** The file and line that decide a path of the resolved manifest. */
  placeOf(path: string): Place;
}

export interface Selection {
  stack?: string;
  /** Stands in for the manifest that the config names. */
  manifestPath?: string;
}

/** Every app of every stack that has a manifest file, and the settings of those that have none. */
export function declaredApps(
  project: Project,
  only: Selection = {},
): { apps: DeclaredApp[]; inline: AppSettings[] } {
  const stacks = project.stacks.size > 0 ? [...project.stacks.keys()] : [undefined];
  const all = stacks
    .filter((stack) => only.stack === undefined || stack === only.stack)
    .flatMap((stack) => appsOf(project, stack));
  const users = all.filter(({ manifestPath }) => manifestPath === only.manifestPath);

  const apps: DeclaredApp[] = [];
  const inline: AppSettings[] = [];
  for (const settings of only.manifestPath && users.length > 0 ? users : all) {
    const manifestPath = only.manifestPath ?? settings.manifestPath;
    if (manifestPath) apps.push(declare(project.tree, settings, manifestPath));
    else inline.push(settings);
  }
  return { apps, inline };
}

export function noManifestIn(project: Project): UserError {
  return new UserError(
    `Found no manifest in ${displayPath(project.folder) || "this folder"}. Name a file, put app.yml beside the program, or set ${NAMESPACE}:manifest in Pulumi.yaml.`,
  );
}

/** The apps that `apps` names, and one more if the stack's own manifest belongs to none of them. */
function appsOf(project: Project, stack: string | undefined): AppSettings[] {
  const settings = readStackSettings(project, stack);
  const named = appNamesIn(settings).map((app) => readAppSettings(project, settings, { stack, app }));
  const flat = readAppSettings(project, settings, { stack });
  const covered = named.some(({ manifestPath }) => !flat.manifestPath || manifestPath === flat.manifestPath);
  return covered ? named : [flat, ...named];
}

function declare(tree: Tree, settings: AppSettings, manifestPath: string): DeclaredApp {
  const { config, stack } = settings;
  const bytes = tree.read(manifestPath);
  const declared = bytes && readDeclaration(bytes);
  const lockPath = lockPathFor(manifestPath, stack ?? "");
  const lockBytes = stack === undefined ? undefined : tree.read(lockPath);
  const lock = lockBytes && parseLock(lockBytes);

  const findings = [
    ...settings.findings,
    ...findingsOf(declared, manifestPath),
    ...findingsOf(lock, lockPath),
  ];
  if (!declared) {
    const message = `There is no file ${displayPath(manifestPath)}. The path is relative to Pulumi.yaml.`;
    findings.push({ ...error(`${NAMESPACE}:manifest`, message), ...settings.placeOfKey("manifest") });
  }

  const replaced = Object.entries(REPLACED_BY).filter(([, key]) => key in config || config.encrypted?.[key]);
  function placeOf(path: string): Place {
    const key = replaced.find(([from]) => path === from || path.startsWith(`${from}.`))?.[1];
    if (key) return settings.placeOfKey(key);
    if (lock && SHARED_KEYS.some((shared) => path.startsWith(shared)))
      return { file: lockPath, line: lock.lineOf(path) };
    return { file: manifestPath, line: declared?.lineOf(path) };
  }

  const readable = declared?.manifest && (!lock || lock.manifest) ? declared.manifest : undefined;
  return {
    ...settings,
    manifestPath,
    findings,
    locked: lock !== undefined,
    resolved:
      readable && resolveStack({ declared: readable, lock: lock?.manifest, config: withStandIns(config) }),
    unresolved: replaced.filter(([, key]) => config.encrypted?.[key]).map(([path]) => path),
    placeOf,
  };
}

export function findingsOf(reading: Reading | undefined, file: string): Finding[] {
  return (reading?.problems ?? []).map((problem) => ({ ...problem, file }));
}

/** An encrypted name or URL still replaces the manifest's, though it cannot be read here. */
function withStandIns(config: StackConfig): StackConfig {
  const filled = { ...config };
  for (const key of ["name", "url", "webhookUrl", "setupUrl"] as const)
    if (config.encrypted?.[key]) filled[key] = SECRET;
  if (config.encrypted?.callbackUrls) filled.callbackUrls = [SECRET];
  return filled;
}
