import type { ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline/promises";
import { type AppClient, createAppClient } from "pulumi-github-app/client";
import { Person, type Sandbox, VISITOR_COMMAND } from "pulumi-github-app/sandbox";
import { EnvHttpProxyAgent, fetch } from "undici";
import { showRun } from "../engine/show-run.mts";
import { NO_PROXY_FOR_SANDBOX, Workspace, writeProject } from "../engine/workspace.mts";

/** What program.js declares. */
export interface Declared {
  permissions: Record<string, string>;
  webhook?: { url: string; active?: boolean };
  installed?: boolean;
  keyVersion?: number;
}

/** What program.js exports. */
export interface Outputs {
  appId: string;
  clientId: string;
  privateKey: string;
  webhookSecret: string;
  installationId: string;
  installationUrl: string;
}

export interface Answer {
  status: number;
  headers: Pick<Headers, "get">;
  body: Record<string, unknown>;
  /** The status, and GitHub's message if there is one. */
  summary: string;
}

interface TrialOptions {
  engine: string;
  folder: string;
  account: string;
  host: string;
  /** Stands in for `host`, and a script for the person. */
  sandbox: Sandbox | undefined;
}

/** A throwaway app in a scratch stack, and ways to ask GitHub and the person about it. */
export class Trial {
  readonly name = `live-check-${randomBytes(4).toString("hex")}`;
  readonly answers = new Map<string, string>();
  readonly host: string;
  readonly #options: TrialOptions;
  readonly #workspace: Workspace;
  readonly #dispatcher: EnvHttpProxyAgent;
  #running: ChildProcess | undefined;

  constructor(options: TrialOptions) {
    const { engine, folder, host, sandbox } = options;
    const project = path.join(folder, "project");
    mkdirSync(project);
    writeProject(project, "live", readFileSync(path.join(import.meta.dirname, "program.js"), "utf8"));
    const env = sandbox
      ? { BROWSER: VISITOR_COMMAND, ...NO_PROXY_FOR_SANDBOX }
      : { PULUMI_GITHUB_APP_DOWNLOADS: process.env.PULUMI_GITHUB_APP_DOWNLOADS };
    this.#workspace = new Workspace({
      engine,
      project,
      home: folder,
      env: { ...env, PULUMI_GITHUB_APP_INTERACTIVE: "true" },
    });
    this.#dispatcher = new EnvHttpProxyAgent(sandbox && { noProxy: "127.0.0.1" });
    this.#options = options;
    this.host = sandbox?.url ?? host;
  }

  async pulumi(...args: string[]): Promise<void> {
    const running = this.#workspace.start(args);
    this.#running = running.child;
    await showRun(running);
  }

  async deploy(declared: Declared): Promise<Outputs> {
    const { account, sandbox } = this.#options;
    const all = { ...declared, name: this.name, account, host: this.host, hostKind: sandbox?.kind };
    writeFileSync(path.join(this.#workspace.project, "declared.json"), JSON.stringify(all));
    await this.pulumi("up", "--yes", "--skip-preview");
    return this.#workspace.outputs<Outputs>("live");
  }

  clientOf({ appId, privateKey }: Outputs): AppClient {
    const { sandbox } = this.#options;
    return createAppClient({
      host: this.host,
      hostKind: sandbox?.kind,
      appId,
      privateKey,
      env: this.#workspace.env,
    });
  }

  /** One request, with none of the retries and normalizing that would hide GitHub's answer. */
  async raw(
    method: string,
    url: string,
    { token, body }: { token?: string; body?: object } = {},
  ): Promise<Answer> {
    const headers = {
      accept: "application/json",
      "content-type": "application/json",
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const reply = await fetch(url, {
      method,
      headers,
      body: JSON.stringify(body),
      redirect: "manual",
      dispatcher: this.#dispatcher,
    });
    const json = (await reply.json().catch(() => ({}))) as Answer["body"];
    return {
      status: reply.status,
      headers: reply.headers,
      body: json,
      summary: `${reply.status} ${json.message ?? json.error ?? ""}`.trim(),
    };
  }

  /** Has the person do or look at something. On the sandbox, `rehearse` does it and gives the reply. */
  async ask(request: string, rehearse: (person: Person) => Promise<unknown>): Promise<string> {
    if (this.#options.sandbox) return String((await rehearse(new Person())) ?? "");
    const terminal = createInterface({ input: process.stdin, output: process.stdout });
    terminal.on("SIGINT", () => process.exit(130));
    return terminal.question(`${request}\n> `).finally(() => terminal.close());
  }

  /** A question that cannot be put does not end the walk, which still has an app to delete. */
  async note(question: string, find: () => unknown): Promise<void> {
    try {
      const answer = await find();
      this.answers.set(question, answer === true ? "yes" : answer === false ? "no" : String(answer));
    } catch (error) {
      this.answers.set(question, `not answered: ${(error as Error).message}`);
    }
  }

  stop(): void {
    this.#running?.kill("SIGKILL");
  }
}
