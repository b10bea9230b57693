import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import path from "node:path";

/**
 * Opens a URL with the first command in `BROWSER` that starts, or else with the system's browser.
 * A command gets the URL in place of `%s`, or as its last argument, and never through a shell.
 * `BROWSER=none` opens nothing. Resolves to whether anything was started.
 */
export async function openBrowser(url: string, browser = process.env.BROWSER): Promise<boolean> {
  if (browser === "none") return false;
  if (!browser) {
    const { default: open } = await import("open");
    return open(url).then(release, () => false);
  }
  const { parseArgsStringToArgv } = await import("string-argv");
  // The delimiter does not separate commands inside quotes.
  for (const command of browser.match(new RegExp(`("[^"]*"|'[^']*'|[^${path.delimiter}])+`, "g")) ?? []) {
    const [program = "", ...given] = existsSync(command) ? [command] : parseArgsStringToArgv(command);
    const args = given.some((arg) => arg.includes("%s")) ? given : [...given, "%s"];
    try {
      const filled = args.map((arg) => arg.split("%s").join(url));
      const child = spawn(program, filled, { stdio: "ignore", detached: true });
      await once(child, "spawn");
      return release(child);
    } catch {
      continue;
    }
  }
  return false;
}

function release(child: ChildProcess): boolean {
  child.on("error", () => undefined).unref();
  return true;
}
