import type { Owner, Target } from "../target";

export interface CheckOptions {
  /** @default github.com */
  target?: Target;
  owner?: Owner;
  /** Permissions and events to pass on whatever the catalog says of them. */
  allowUnlisted?: readonly string[];
  /** The stack's values are merged in, so nothing can fill a gap or replace a placeholder any more. */
  complete?: boolean;
  /** The program has not run, and its arguments may yet supply URLs. Softens `complete` for those. */
  offline?: boolean;
  /** Paths, such as `hook_attributes.url`, whose value is not known yet and is taken to be fine. */
  unresolved?: readonly string[];
}

export type Context = Required<Omit<CheckOptions, "owner">> & Pick<CheckOptions, "owner">;

/** How bad it is that a value is missing or a placeholder. */
export function severityOfGap({ complete, offline }: Context): "error" | "warning" {
  return complete && !offline ? "error" : "warning";
}
