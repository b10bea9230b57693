import type { Common } from "../shared/access";
import type { Context } from "../shared/context";

/** The resources that have steps and wait for other resources that have. */
export const FORESEEN_KINDS = ["Settings", "WebhookConfig", "Installation"];

/** A resource that the program declares, with those of its inputs that do not come from the app. */
export interface Foreseen {
  kind: string;
  inputs: Record<string, unknown>;
}

/** The inputs of a `Registration` that say what else the program declares of its app. */
export interface Program extends Common {
  recoveryKey: string;
  /** A list of `Foreseen`, as JSON. It is not kept in state. */
  ahead?: string;
}

export function noteProgram(program: Program, { memory }: Pick<Context, "memory">): void {
  if (program.ahead)
    memory.set(`program ${program.resource}`, [...programsOf(program.resource, { memory }), program]);
}

/** Apps under different parents may share a resource name. */
export function programsOf(resource: string, { memory }: Pick<Context, "memory">): Program[] {
  return (memory.get(`program ${resource}`) as Program[] | undefined) ?? [];
}
