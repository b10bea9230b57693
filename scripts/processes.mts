import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";

export const root = path.resolve(import.meta.dirname, "..");

/** Loads a module of the build that the package does not export. */
export function built<Module>(name: string): Module {
  return createRequire(import.meta.url)(path.join(root, "dist", name)) as Module;
}

/** A new folder that is removed when this process exits. */
export function temporaryFolder(purpose: string): string {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), `pulumi-github-app-${purpose}-`)));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export function executable(name: string): string {
  return process.platform === "win32" ? `${name}.exe` : name;
}

/** The full path of a program on the PATH. */
export function which(name: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => path.resolve(folder, executable(name)))
    .find((file) => existsSync(file));
}

/** Runs a command in the checkout with its output shown, and ends this process if it fails. */
export function run(command: string, args: string[], options: SpawnSyncOptions = {}): void {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Says on stderr what is being done, and every 15 seconds that it still is. */
export async function withProgress<T>(what: string, work: () => Promise<T>): Promise<T> {
  const started = Date.now();
  console.error(`${what} ...`);
  const timer = setInterval(() => console.error(`  ${Math.round((Date.now() - started) / 1000)} s`), 15_000);
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}
