import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type AppCredentials, startSandbox } from "pulumi-github-app/sandbox";
import { installEngine } from "../engine/install.mts";
import { NO_PROXY_FOR_SANDBOX, Workspace, writeProject } from "../engine/workspace.mts";
import { type Figure, medians, timed, treeMemory } from "./measure.mts";
import { emptyGraph, OURS } from "./programs.mts";

const UP = ["up", "--yes", "--skip-preview"];
const PREVIEW = ["preview", "--expect-no-changes"];
const REFRESH = ["refresh", "--yes", "--skip-preview", "--expect-no-changes"];
const EMPTY = "empty dynamic resources";

const seconds = (stack: Workspace, args: string[]) => (): Promise<number> => timed(() => stack.pulumi(args));

/** Sampled in runs of its own, because looking costs time. */
async function peakMemory(stack: Workspace, args: string[]): Promise<number> {
  const { child, done } = stack.start(args);
  let peak = 0;
  for (; child.exitCode === null; await delay(50)) peak = Math.max(peak, await treeMemory(child.pid ?? -1));
  const { code, output } = await done;
  if (code !== 0) throw new Error(output);
  return peak;
}

async function stateSize(stack: Workspace): Promise<number> {
  return (await stack.pulumi(["stack", "export"])).stdout.length / 1024;
}

export async function* benchEngine(folder: string): AsyncGenerator<Figure> {
  const engine = await installEngine();
  const sandbox = await startSandbox({ kind: "ghes" });
  const app = {
    permissions: { issues: "write", metadata: "read" },
    events: ["issues"],
    hook: { url: "https://example.com/hook" },
  };
  const apps = Array.from({ length: 100 }, (_, index): AppCredentials =>
    sandbox.createApp({ ...app, name: `app-${index}` }),
  );
  mkdirSync(folder);

  async function newStack(program: string, count: number): Promise<Workspace> {
    const project = mkdtempSync(path.join(folder, "project-"));
    writeProject(project, "bench", program);
    writeFileSync(
      path.join(project, "apps.json"),
      JSON.stringify({ host: sandbox.url, apps: apps.slice(0, count) }),
    );
    const stack = new Workspace({
      engine,
      project,
      home: `${project}-home`,
      env: { CI: "true", ...NO_PROXY_FOR_SANDBOX },
    });
    await stack.pulumi(["stack", "init", "bench"]);
    return stack;
  }
  async function deployed(program: string, count: number): Promise<Workspace> {
    const stack = await newStack(program, count);
    await stack.pulumi(UP);
    return stack;
  }
  async function requestsOf(work: () => Promise<unknown>): Promise<number> {
    sandbox.requests.length = 0;
    await work();
    return sandbox.requests.length;
  }

  async function* noOpPreview(count: string, ours: Workspace, empty: Workspace): AsyncGenerator<Figure> {
    const [time, theirs] = await medians(5, seconds(ours, PREVIEW), seconds(empty, PREVIEW));
    const requests = await requestsOf(() => ours.pulumi(PREVIEW));
    yield {
      work: `No-op \`preview\`, ${count} (${requests} requests)`,
      ours: time,
      beside: EMPTY,
      theirs,
      unit: "s",
      target: 1.15,
    };
  }

  async function* fiftyApps(): AsyncGenerator<Figure> {
    const ours = await newStack(OURS, 50);
    const empty = await newStack(emptyGraph(false), 50);
    const carrying = await newStack(emptyGraph(true), 50);
    const adopt = await timed(() => ours.pulumi(UP));
    const create = await timed(() => empty.pulumi(UP));
    const carry = await timed(() => carrying.pulumi(UP));
    const adoption = { work: "`up` that adopts 50 apps", ours: adopt, unit: "s" };
    yield { ...adoption, beside: EMPTY, theirs: create, target: 1.5 };
    yield { ...adoption, beside: "the same, each holding a key", theirs: carry };

    yield* noOpPreview("50 apps", ours, empty);
    sandbox.latencyMs = 50;
    const [time, theirs] = await medians(5, seconds(ours, REFRESH), seconds(empty, REFRESH));
    const each = (await requestsOf(() => ours.pulumi(REFRESH))) / 50;
    sandbox.latencyMs = 0;
    yield {
      work: `\`refresh\`, 50 apps (${each} requests an app)`,
      ours: time,
      beside: EMPTY,
      theirs,
      unit: "s",
      target: 1.3,
    };
  }

  async function* scaling(): AsyncGenerator<Figure> {
    const [many, few] = [await deployed(OURS, 100), await deployed(OURS, 10)];
    const common = { beside: "10 apps", target: 10 };
    for (const args of [PREVIEW, REFRESH]) {
      const [ours, theirs] = await medians(3, seconds(many, args), seconds(few, args));
      yield { ...common, work: `\`${args[0]}\`, 100 apps`, ours, theirs, unit: "s" };
      const [large, small] = [await peakMemory(many, args), await peakMemory(few, args)];
      yield { ...common, work: `Memory of \`${args[0]}\`, 100 apps`, ours: large, theirs: small, unit: "MB" };
    }
    yield {
      ...common,
      work: "State, 100 apps",
      ours: await stateSize(many),
      theirs: await stateSize(few),
      unit: "KB",
    };
  }

  try {
    yield* noOpPreview("1 app", await deployed(OURS, 1), await deployed(emptyGraph(false), 1));
    yield* fiftyApps();
    yield* scaling();
  } finally {
    await sandbox.close();
  }
}
