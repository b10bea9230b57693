import type { ContentfulStatusCode } from "hono/utils/http-status";

/** GitHub says no. The API turns this into an error body, and the site into a page. */
export class Refusal extends Error {
  readonly reasons: string[];

  constructor(
    readonly status: ContentfulStatusCode,
    reasons: string | string[],
    /** More fields for the API's error body. */
    readonly details: object = {},
  ) {
    super([reasons].flat().join("\n"));
    this.reasons = [reasons].flat();
  }
}

/** GitHub also answers 404 for what exists but is not the caller's to see. */
export function found<T>(value: T | undefined | false): T {
  if (value === undefined || value === false) throw new Refusal(404, "Not Found");
  return value;
}

export function refuseIfAny(problems: string[]): void {
  if (problems.length > 0) throw new Refusal(422, problems);
}
