import { type ChildProcess, spawn } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root } from "../processes.mts";

export interface Result {
  code: number | null;
  stdout: string;
  /** stdout and stderr, in the order written. */
  output: string;
}

export interface Running {
  child: ChildProcess;
  /** What has been printed so far. */
  output(): string;
  done: Promise<Result>;
}

export interface WorkspaceOptions {
  /** The Pulumi CLI. */
  engine: string;
  /** The folder of Pulumi.yaml. */
  project: string;
  /** Where the backend, Pulumi's home, recovery files and downloads go. */
  home: string;
  env?: NodeJS.ProcessEnv;
}

/** Keeps a proxy out of the way to the sandbox. */
export const NO_PROXY_FOR_SANDBOX = { NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1" };

/** A Pulumi project run by the real CLI on a `file://` backend, apart from the user's own Pulumi. */
export class Workspace {
  readonly engine: string;
  readonly project: string;
  readonly folders: { backend: string; recovery: string; downloads: string };
  readonly env: NodeJS.ProcessEnv;

  constructor({ engine, project, home, env }: WorkspaceOptions) {
    this.engine = engine;
    this.project = project;
    this.folders = {
      backend: path.join(home, "backend"),
      recovery: path.join(home, "recovery"),
      downloads: path.join(home, "downloads"),
    };
    mkdirSync(this.folders.backend, { recursive: true });
    mkdirSync(this.folders.downloads, { recursive: true });
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("PULUMI_"));
    this.env = {
      ...Object.fromEntries(inherited),
      PATH: [path.dirname(engine), process.env.PATH].join(path.delimiter),
      PULUMI_HOME: path.join(home, "pulumi"),
      PULUMI_BACKEND_URL: `file://${this.folders.backend.replaceAll(path.sep, "/")}`,
      PULUMI_CONFIG_PASSPHRASE: "sandbox",
      PULUMI_SKIP_UPDATE_CHECK: "true",
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
      PULUMI_GITHUB_APP_RECOVERY_DIR: this.folders.recovery,
      PULUMI_GITHUB_APP_DOWNLOADS: this.folders.downloads,
      PULUMI_GITHUB_APP_TERMINAL: "false",
      ...env,
    };
  }

  start(args: string[], { env = {}, input = "" }: { env?: NodeJS.ProcessEnv; input?: string } = {}): Running {
    const child = spawn(this.engine, ["--non-interactive", "--color=never", ...args], {
      cwd: this.project,
      env: { ...this.env, ...env },
    });
    let stdout = "";
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      stdout += text;
      output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => (output += text));
    child.stdin.on("error", () => undefined).end(input);
    const done = new Promise<Result>((resolve, reject) => {
      child.on("error", reject).on("close", (code) => resolve({ code, stdout, output }));
    });
    return { child, output: () => output, done };
  }

  /** Runs a Pulumi command that is expected to succeed. */
  async pulumi(args: string[], options?: Parameters<Workspace["start"]>[1]): Promise<Result> {
    const result = await this.start(args, options).done;
    if (result.code !== 0) throw new Error(`pulumi ${args[0]} failed:\n${result.output}`);
    return result;
  }

  /** Sets plain config values. A key may be a path, such as `github-app:keyRotation.every`. */
  async configure(stack: string, values: Record<string, string>): Promise<void> {
    const pairs = Object.entries(values).flatMap(([key, value]) => ["--plaintext", `${key}=${value}`]);
    await this.pulumi(["config", "set-all", "--stack", stack, "--path", ...pairs]);
  }

  /** The stack's outputs, secrets included. */
  async outputs<T>(stack: string): Promise<T> {
    const { stdout } = await this.pulumi(["stack", "output", "--stack", stack, "--json", "--show-secrets"]);
    return JSON.parse(stdout) as T;
  }
}

/** Lets a project in `folder` use the checkout's packages, this one included. */
export function linkModules(folder: string): void {
  writeFileSync(path.join(folder, "package.json"), '{ "private": true }\n');
  symlinkSync(path.join(root, "node_modules"), path.join(folder, "node_modules"), "junction");
}

/** Makes `folder` a Pulumi project whose program is the JavaScript `program`. */
export function writeProject(folder: string, name: string, program: string): void {
  writeFileSync(
    path.join(folder, "Pulumi.yaml"),
    `name: ${name}\nruntime: { name: nodejs, options: { typescript: false } }\n`,
  );
  writeFileSync(path.join(folder, "index.js"), program);
  linkModules(folder);
}

/** Copies the root Pulumi project, because Pulumi writes to a project's stack files. */
export function copyRootProject(folder: string): void {
  const settings = readdirSync(root).filter((name) => /^Pulumi\..*yaml$/.test(name));
  for (const name of [...settings, "examples/environments"]) {
    cpSync(path.join(root, name), path.join(folder, name), { recursive: true });
  }
  linkModules(folder);
}
