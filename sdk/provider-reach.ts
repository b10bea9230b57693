import { createRequire } from "node:module";
import path from "node:path";
import { UserError } from "../provider/declaration/user-error";
import { isMocked } from "./mocks";
import { projectRoot } from "./stack-config";

const PACKAGE = "pulumi-github-app";
// The provider starts where the program did, and a program may change its folder later.
const startedIn = process.cwd();

/** Each file that Pulumi may load as the provider. */
let found: string[] = [];

/**
 * Pulumi loads a dynamic provider from the program's folder, not from the package that declared the resource.
 * Where that cannot work, this says so before any resource of ours is registered.
 */
export function requireProviderInReach(): void {
  // An inline program of the Automation API runs in another folder than its provider, and has no such variable.
  if (found.length > 0 || !process.env.PULUMI_NODEJS_MONITOR || isMocked()) return;
  found = [startedIn, projectRoot()].flatMap(providerFrom);
  if (found.length > 0) return;
  throw new UserError(
    `Pulumi loads the provider of a GitHub App from ${startedIn}, and ${PACKAGE} is not installed there: only another package has it, as pnpm arranges by default. Add ${PACKAGE} to the dependencies of this project's own package.json, from the same source and at the same version, and install again. Nothing was changed on GitHub.`,
  );
}

/** Whether the provider that Pulumi will load is this copy of the package, and not perhaps an older one. */
export function isOwnProviderInReach(): boolean {
  return found.length > 0 && found.every((file) => path.dirname(file) === __dirname);
}

function providerFrom(folder: string): string[] {
  try {
    return [createRequire(path.join(folder, "index.js")).resolve(`${PACKAGE}/provider`)];
  } catch {
    return [];
  }
}
