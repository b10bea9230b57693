import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import envPaths from "env-paths";
import writeFileAtomic from "write-file-atomic";
import { executable, which, withProgress } from "../processes.mts";

/** Keep equal to the version in go/go.mod. */
const VERSION = "3.277.0";
const cache = path.join(envPaths("pulumi-github-app", { suffix: "" }).cache, `pulumi-${VERSION}`);
const downloaded = path.join(cache, "download", "bin", executable("pulumi"));
const built = path.join(cache, "build", executable("pulumi"));

const sources = { path: fromPath, download, build };

/**
 * Finds or installs the Pulumi CLI and returns its path: the one on the PATH, else the official download,
 * else a build from its Go module. `PULUMI_GITHUB_APP_ENGINE` picks one of the three outright.
 */
export async function installEngine(): Promise<string> {
  const chosen = process.env.PULUMI_GITHUB_APP_ENGINE;
  // A finished build means that the download failed before, so it is not tried on every run.
  const order = chosen ? [chosen] : ["path", ...(existsSync(built) ? [] : ["download"]), "build"];
  const failures: string[] = [];
  for (const name of order) {
    if (!Object.hasOwn(sources, name)) {
      throw new Error(`PULUMI_GITHUB_APP_ENGINE is "${name}". Set it to path, download or build.`);
    }
    try {
      return await sources[name as keyof typeof sources]();
    } catch (error) {
      failures.push(`  ${name}: ${error instanceof Error ? error.message : String(error)}`);
    }
  }
  throw new Error(
    `Could not get the Pulumi CLI. Install Pulumi or Go, and run again.\n${failures.join("\n")}`,
  );
}

async function fromPath(): Promise<string> {
  const found = which("pulumi");
  if (!found) throw new Error("there is no pulumi on the PATH");
  return found;
}

async function download(): Promise<string> {
  if (existsSync(downloaded)) return downloaded;
  const { PulumiCommand } = await import("@pulumi/pulumi/automation/index.js");
  const { SemVer } = await import("semver");
  await withProgress(`Downloading Pulumi ${VERSION}`, () =>
    PulumiCommand.install({ root: path.join(cache, "download"), version: new SemVer(VERSION) }),
  );
  return downloaded;
}

async function build(): Promise<string> {
  mkdirSync(path.dirname(built), { recursive: true });
  if (!existsSync(built)) {
    if (!which("go")) throw new Error("there is no go on the PATH");
    const partial = `${built}.${process.pid}`;
    const flags = `-s -w -X github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v${VERSION}`;
    await withProgress(`Building Pulumi ${VERSION} from its Go module (up to 8 minutes, once)`, () =>
      promisify(execFile)(
        "go",
        [
          "build",
          "-trimpath",
          "-ldflags",
          flags,
          "-o",
          partial,
          "github.com/pulumi/pulumi/pkg/v3/cmd/pulumi",
        ],
        { cwd: path.join(import.meta.dirname, "go") },
      ),
    );
    renameSync(partial, built);
  }
  await installLaunchers(path.dirname(built));
  return built;
}

/** The Go module holds the CLI alone. Its two Node plugins only launch code that `@pulumi/pulumi` ships. */
async function installLaunchers(folder: string): Promise<void> {
  const { transform } = await import("esbuild");
  for (const name of ["pulumi-language-nodejs", "pulumi-resource-pulumi-nodejs"]) {
    const source = readFileSync(path.join(import.meta.dirname, "launchers", `${name}.mts`), "utf8");
    const { code } = await transform(source, { loader: "ts", format: "cjs" });
    await writeFileAtomic(path.join(folder, name), `#!/usr/bin/env node\n${code}`, { mode: 0o755 });
    await writeFileAtomic(path.join(folder, `${name}.cmd`), `@node "%~dp0${name}" %*\r\n`);
  }
}
