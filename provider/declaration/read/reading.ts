import type { Manifest } from "../manifest";
import { formatProblem, isError, type Problem } from "../problem";
import { UserError } from "../user-error";

/** What a file declares, and what stood in the way of reading it. */
export interface Reading {
  /** Absent if the file could not be parsed. Nothing is added to it, not even what GitHub implies. */
  manifest?: Manifest;
  problems: Problem[];
  text: string;
  /** The line of a path, or of its nearest parent in the file. */
  lineOf(path: string): number | undefined;
}

/** Ends the reading of a file that cannot be parsed at all. */
export class Unreadable extends UserError {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** The permissions that were left out for a bad level. Their events need not be reported as well. */
export function unreadPermissions(problems: Problem[]): string[] {
  return problems
    .filter((problem) => isError(problem) && problem.path.startsWith("default_permissions"))
    .map(({ path }) => path);
}

export function manifestOrThrow({ manifest, problems }: Reading, file: string): Manifest {
  const errors = problems.filter(isError);
  if (manifest && errors.length === 0) return manifest;
  const lines = errors.map((problem) => `  ${formatProblem(problem, file)}`);
  throw new UserError(`Cannot read the manifest:\n${lines.join("\n")}`);
}
