import path from "node:path";
import { checkManifest, type CheckOptions } from "../../provider/declaration/check";
import type { Manifest } from "../../provider/declaration/manifest";
import { error } from "../../provider/declaration/problem";
import { unreadPermissions } from "../../provider/declaration/read/reading";
import type { Target } from "../../provider/declaration/target";
import { UserError } from "../../provider/declaration/user-error";
import type { Finding } from "./app-settings";
import { checkApp, checkSettings } from "./check-app";
import { declaredApps, findingsOf, noManifestIn } from "./declared-app";
import { readArgument } from "./manifest-argument";
import { type Project, requireStack } from "./project";

/** A file alone, or one app in one stack. */
export interface Checked {
  /** Absent where the program declares the app inline, so that only its config was checked. */
  file?: string;
  app?: string;
  stack?: string;
  target?: Target;
  manifest?: Manifest;
  revision?: string;
  findings: Finding[];
}

export interface Validation {
  scope: "file" | "project";
  checked: Checked[];
}

export function validateFile(argument: string, options: CheckOptions): Validation {
  return reportingFailure("file", argument, () => {
    const { file, reading } = readArgument(argument);
    const { manifest } = reading;
    const unresolved = unreadPermissions(reading.problems);
    const refusals = (manifest ? checkManifest(manifest, { ...options, unresolved }) : []).map((problem) => ({
      ...problem,
      file,
      line: reading.lineOf(problem.path),
    }));
    return [
      { file, manifest, target: options.target, findings: [...findingsOf(reading, file), ...refusals] },
    ];
  });
}

export function validateProject(project: Project, only: { stack?: string; file?: string }): Validation {
  const stack = only.stack === undefined ? undefined : requireStack(only.stack, project);
  return reportingFailure("project", project.folder, () => {
    const { apps, inline } = declaredApps(project, {
      stack,
      manifestPath: only.file && path.resolve(only.file),
    });
    if (apps.length === 0 && project.stacks.size === 0) throw noManifestIn(project);
    return [
      ...apps.map((declared) => {
        const { app, stack, target, manifestPath: file, resolved } = declared;
        return {
          file,
          app,
          stack,
          target,
          manifest: resolved?.manifest,
          revision: resolved?.revision,
          findings: checkApp(declared),
        };
      }),
      ...inline.map((settings) => ({
        app: settings.app,
        stack: settings.stack,
        findings: checkSettings(settings),
      })),
    ];
  });
}

/** A file that cannot be opened is a problem like any other, so that `--json` still prints JSON. */
function reportingFailure(scope: Validation["scope"], file: string, check: () => Checked[]): Validation {
  try {
    return { scope, checked: check() };
  } catch (failure) {
    if (!(failure instanceof UserError)) throw failure;
    return { scope, checked: [{ file, findings: [{ ...error("", failure.message), file: "" }] }] };
  }
}
