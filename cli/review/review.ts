import type { Change } from "../../provider/declaration/change";
import type { Finding, Place } from "../project/app-settings";

export type PlacedChange = Change & Place;

/** What changes for one app in one stack, or between two files. */
export interface Section {
  /** The app's resource name, or else its manifest's path. */
  app: string;
  stack?: string;
  status: "added" | "removed" | "kept";
  locked: boolean;
  revisions: { from?: string; to?: string };
  changes: PlacedChange[];
}

export interface Review {
  sections: Section[];
  /** What could not be read in the new version, and so is missing from the changes. */
  errors: Finding[];
}

export interface Group extends Omit<Section, "stack"> {
  stacks: string[];
}

/** Joins the stacks that get the same changes, so that a reviewer reads them once. */
export function groupsOf({ sections }: Review): Group[] {
  const groups = new Map<string, Group>();
  for (const { stack, ...section } of sections) {
    const key = JSON.stringify(section);
    const group = groups.get(key) ?? { ...section, stacks: [] };
    if (stack !== undefined) group.stacks.push(stack);
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => Number(b.changes.length > 0) - Number(a.changes.length > 0));
}

/** A group's title. `show` makes a name from the repository safe for the format. */
export function titleOf(
  { app, stacks, status, locked, revisions: { from, to } }: Group,
  show: (name: string) => string,
): string {
  const notes = [
    status === "added" && "new",
    status === "removed" && "no longer declared",
    locked && "locked",
    to && (from && from !== to ? `revision ${from} -> ${to}` : `revision ${to}`),
  ].filter(Boolean);
  const where = stacks.length > 0 ? ` in ${stacks.map(show).join(", ")}` : "";
  return `App ${show(app)}${where} (${notes.join(", ")})`;
}
