import { execFileSync } from "node:child_process";
import path from "node:path";
import type { Tool } from "../../scripts/tools.mts";
import { NODE_COMPILE_CACHE, root } from "./cli";

// A test may change HOME later, which would hide the cache.
const env = { ...process.env };

/** The path of one of the programs in scripts/tools.mts, which is fetched if need be. */
export const tool = (name: Tool) =>
  execFileSync(process.execPath, [path.join(root, "scripts/tools.mts"), name], {
    encoding: "utf8",
    env,
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();

/** An environment in which an engine command takes half the processor time. */
export const QUICK_START = {
  NODE_OPTIONS: `--max-semi-space-size=64 --require ${JSON.stringify(path.join(__dirname, "quick-start.cjs"))}`,
  NODE_COMPILE_CACHE,
  GOGC: "off",
  GOMEMLIMIT: "400MiB",
};
