import path from "node:path";
import { parseIfJson } from "../../provider/declaration/stack-config-schema";
import { didYouMean } from "../../provider/declaration/suggest";
import { quote } from "../../provider/declaration/text";
import { UserError } from "../../provider/declaration/user-error";
import { isRecord } from "../../provider/declaration/values";
import { readSettingsFile, type SettingsFile } from "./settings-file";
import { type Tree, workingTree } from "./tree";

export const PROJECT_FILE = /^Pulumi\.(ya?ml|json)$/;
const STACK_FILE = /^Pulumi\.(?!.*\.deploy\.yaml$)([\w.-]+)\.(?:ya?ml|json)$/;
const LOCK_FILE = /^app\.([\w.-]+)\.lock\.yml$/;
const DEFAULT_MANIFESTS = ["app.yml", "app.yaml", "app.json"];

/** A Pulumi project as its files describe it. No program is run. */
export interface Project {
  tree: Tree;
  /** The folder of `Pulumi.yaml`. */
  folder: string;
  /** Absent where the tree has no `Pulumi.yaml`, as in a plain Probot repository. */
  settings?: SettingsFile;
  /** The manifest of an app whose config names none. */
  defaultManifest?: string;
  /** Each stack's file, by name. A stack that is known only from its lock has none. */
  stacks: Map<string, string | undefined>;
}

/** The nearest folder with a `Pulumi.yaml`, from `start` upwards as Pulumi looks for it, or else `start`. */
export function findProjectFolder(start: string): string {
  for (let folder = path.resolve(start); ; folder = path.dirname(folder)) {
    if (workingTree.list(folder).some((name) => PROJECT_FILE.test(name))) return folder;
    if (folder === path.dirname(folder)) return path.resolve(start);
  }
}

export function readProject(folder: string, tree: Tree = workingTree): Project {
  const projectFile = tree.list(folder).find((name) => PROJECT_FILE.test(name));
  const settings =
    projectFile === undefined ? undefined : readSettingsFile(tree, path.join(folder, projectFile));
  const within = (key: string): string => {
    const value = settings?.content[key];
    return path.resolve(folder, typeof value === "string" ? value : ".");
  };

  const main = within("main");
  const defaultManifest = [/\.[cm]?[jt]s$/.test(main) ? path.dirname(main) : main, folder]
    .flatMap((place) => {
      const names = tree.list(place);
      return DEFAULT_MANIFESTS.filter((name) => names.includes(name)).map((name) => path.join(place, name));
    })
    .at(0);

  const stacks = new Map<string, string | undefined>();
  for (const name of defaultManifest ? tree.list(path.dirname(defaultManifest)) : []) {
    const stack = LOCK_FILE.exec(name)?.[1];
    if (stack) stacks.set(stack, undefined);
  }
  for (const name of tree.list(within("stackConfigDir"))) {
    const stack = STACK_FILE.exec(name)?.[1];
    if (stack) stacks.set(stack, path.join(within("stackConfigDir"), name));
  }
  return {
    tree,
    folder,
    settings,
    defaultManifest,
    stacks: new Map([...stacks].sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}

/** Refuses a stack that the project has no file for. */
export function requireStack(name: string, project: Project): string {
  const stack = name.split("/").at(-1) ?? name;
  const known = [...project.stacks.keys()];
  if (known.includes(stack)) return stack;
  const hint = didYouMean(stack, known) || (known.length > 0 ? ` Its stacks are: ${known.join(", ")}.` : "");
  throw new UserError(`This project has no file for the stack ${quote(stack)}.${hint}`);
}

export interface StackSettings {
  /** The stack's own file first. */
  files: SettingsFile[];
  /** The stack's values over the project's. */
  values: Record<string, unknown>;
}

export function readStackSettings(project: Project, stack: string | undefined): StackSettings {
  const file = stack === undefined ? undefined : project.stacks.get(stack);
  const own = file === undefined ? undefined : readSettingsFile(project.tree, file);
  const values = { ...project.settings?.values, ...own?.values };
  return { files: [own, project.settings].filter((found) => found !== undefined), values };
}

/** The resource names under `github-app:apps`. */
export function appNamesIn({ values }: StackSettings): string[] {
  const apps = parseIfJson(values.apps);
  return isRecord(apps) ? Object.keys(apps) : [];
}
