import { printable } from "./text";

/** Something wrong with a declaration. The message names the cause and the cure, and holds no secret. */
export interface Problem {
  severity: "error" | "warning";
  /** Such as `default_permissions.contents` or `default_events.push`. Empty for the file as a whole. */
  path: string;
  line?: number;
  message: string;
}

export const error = (path: string, message: string): Problem => ({ severity: "error", path, message });
export const warning = (path: string, message: string): Problem => ({ severity: "warning", path, message });
export const isError = (problem: Problem): boolean => problem.severity === "error";

/** One line: `app.yml:12: default_events.push: ...`, less the parts that are not known. */
export function formatProblem({ path, line, message }: Problem, file?: string): string {
  const place = file && (line === undefined ? file : `${file}:${line}`);
  return printable([place, path, message].filter(Boolean).join(": "));
}

/** Gives each warning to `warn`, and returns the errors as a list to end a message with: empty if there are none. */
export function listErrors(problems: Problem[], warn: (text: string) => void): string {
  for (const problem of problems.filter((each) => !isError(each))) warn(formatProblem(problem));
  return problems
    .filter(isError)
    .map((problem) => `\n  - ${formatProblem(problem)}`)
    .join("");
}
