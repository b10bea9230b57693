import type { Host } from "../github/hosts";

/** How steps and messages name an app: `review-bot on github.com`. */
export function subjectOf(name: string, host: Host): string {
  return `${name} on ${new URL(host.web).host}`;
}
