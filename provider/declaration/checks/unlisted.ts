import type { Problem } from "../problem";
import { quote } from "../text";
import type { Context } from "./context";

/** A name that the catalog lacks is a slip, or newer than this release. A deploy needs to be told which. */
export function unlistedName(
  { path, kind, name, meant }: { path: string; kind: "permission" | "event"; name: string; meant?: string },
  { complete }: Context,
): Problem {
  const cure = meant === undefined ? "Remove it, or if" : `Did you mean "${meant}"? If`;
  return {
    severity: complete || meant !== undefined ? "error" : "warning",
    path,
    message: `${quote(name)} is not a known ${kind}. ${cure} GitHub has added it since this release, list it in github-app:allowUnlisted.`,
  };
}
