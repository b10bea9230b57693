import path from "node:path";
import { fileURLToPath } from "node:url";
import { type AppManifest, fromManifest } from "../provider/declaration/app-manifest";
import { formatProblem } from "../provider/declaration/problem";
import { readBytes } from "../provider/declaration/read/file";
import { readDeclaration } from "../provider/declaration/read/index";
import { manifestOrThrow } from "../provider/declaration/read/reading";
import { UserError } from "../provider/declaration/user-error";
import { defined } from "../provider/declaration/values";

/**
 * Reads Probot's `app.yml`, manifest JSON, or a pre-filled registration URL, which is parsed and never fetched.
 * It throws only if the file cannot be read as a declaration. What GitHub would refuse is reported by
 * `pulumi preview`, once the stack has supplied its names and URLs.
 *
 * @param fileOrUrl A path relative to the program's folder, a `file:` URL, or a registration URL.
 * @example new GitHubApp("review-bot", { manifest: loadManifest("app.yml") })
 */
export function loadManifest(fileOrUrl: string | URL): AppManifest {
  if (!fileOrUrl) throw new UserError('loadManifest needs a path or a registration URL, such as "app.yml".');
  const given = String(fileOrUrl);
  const isLink = /^https?:\/\//i.test(given);
  const source = isLink ? undefined : path.resolve(given.startsWith("file:") ? fileURLToPath(given) : given);
  const label = source ?? "registration URL";

  const reading = readDeclaration(source === undefined ? given : readBytes(source));
  const manifest = manifestOrThrow(reading, label);
  const warnings = reading.problems.map((problem) => formatProblem(problem, label));
  return defined({ ...fromManifest(manifest), source, warnings: warnings.length > 0 ? warnings : undefined });
}
