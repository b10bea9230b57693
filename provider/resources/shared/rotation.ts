import { type Duration, parseDuration } from "../../declaration/duration";

/** When a credential is replaced. Nothing happens between runs: rotation takes a `pulumi up`. */
export interface Rotation {
  /**
   * Rotates once the credential is this old.
   * @example "90 days"
   */
  every?: Duration;
  /**
   * How long the old and the new credential both work. `"0 days"` is for one that leaked.
   * @default "7 days" for a private key, "1 day" for a webhook secret
   */
  overlap?: Duration;
  /** Set or change this to rotate now. */
  version?: string | number;
}

export function timeAfter(start: string, duration: Duration): number {
  return Date.parse(start) + parseDuration(duration);
}

export function isOverdue(createdAt: string, { every }: Rotation, now: number): boolean {
  return every !== undefined && now >= timeAfter(createdAt, every);
}

/** The version to record. Taking `version` out of the declaration is no request to rotate. */
export function versionOf({ version }: Rotation, recorded = ""): string {
  return String(version ?? recorded);
}

export function timestamp(ms: number): string {
  return new Date(ms).toISOString();
}
