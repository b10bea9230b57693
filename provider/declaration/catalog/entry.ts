import type { Level } from "../manifest";

export type Scope = "repository" | "organization" | "account" | "enterprise";

/**
 * GitHub publishes no list of the names that each GHES version takes, so this is inferred from its API descriptions:
 * the first version that has the name, `none` where neither the name nor the endpoints that it unlocks appear,
 * or `unsure` where the sources are silent or disagree. An entry without it is in every version since 3.14.
 */
export type GhesSupport = `3.${number}` | "none" | "unsure";

/** The GHES versions whose API descriptions the catalog rests on, oldest first. */
export const CHECKED_GHES_VERSIONS = ["3.14", "3.15", "3.16", "3.17", "3.18", "3.19", "3.21"] as const;

export interface PermissionInfo {
  scope: Scope;
  levels: readonly Level[];
  /** The row's title on GitHub's permissions form. */
  label: string;
  ghes?: GhesSupport;
  /** Documented, but missing from the form on github.com, so it may be retired or in preview. */
  offForm?: true;
}

export interface EventInfo {
  /** Any one of these permissions allows the subscription. Empty where none is known to be needed. */
  anyOf: readonly string[];
  /** The checkbox's title on GitHub's permissions form. */
  label: string;
  ghes?: GhesSupport;
  /** Described only for GHES, or only for Enterprise Cloud and GHES. */
  only?: "ghes" | "enterprise";
  /** `GET /app` never lists it, even when the app subscribes to it. */
  hiddenFromGetApp?: true;
  /** Delivered without a subscription to an app that holds these permissions. */
  automaticWith?: Readonly<Record<string, Level>>;
}
