// What `npm start`, `npm test` and their like run first: installs the locked dependencies, builds the
// package, and hands over to scripts/<task>.mts on the Node version that the lockfile brings.
// This file alone has to run on Node 20 with nothing installed, so it is plain JavaScript.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const root = path.resolve(fileURLToPath(import.meta.url), "../..");
const modules = path.join(root, "node_modules");
const windows = process.platform === "win32";
const node = path.join(modules, "node", "bin", windows ? "node.exe" : "node");
const env = { ...process.env, PATH: [path.dirname(node), process.env.PATH].join(path.delimiter) };

/**
 * Runs a command in the checkout, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} options
 */
function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const stamp = path.join(modules, ".installed-lockfile");
  const lockfile = createHash("sha256")
    .update(readFileSync(path.join(root, "package-lock.json")))
    .digest("hex");
  if (existsSync(node) && existsSync(stamp) && readFileSync(stamp, "utf8") === lockfile) return;

  console.error("Installing dependencies, Node 24 among them (a minute or two, once) ...");
  // An older Node warns about every package that wants the Node which is being installed.
  run("npm", ["ci", "--include=dev", "--loglevel=error", "--no-audit", "--no-fund"], { shell: windows });
  writeFileSync(stamp, lockfile);
}

/** State loads the provider by the package's name, so the examples need the checkout installed in itself. */
function linkToSelf() {
  const link = path.join(modules, "pulumi-github-app");
  if (existsSync(link) && realpathSync(link) === realpathSync(root)) return;
  rmSync(link, { force: true });
  symlinkSync(windows ? root : "..", link, "junction");
}

const [task, ...args] = process.argv.slice(2);
install();
linkToSelf();
console.error("Building ...");
run(node, ["scripts/build.mts"], { env });
run(node, [`scripts/${task}.mts`, ...args], { env });
