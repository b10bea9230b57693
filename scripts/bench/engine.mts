import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type AppCredentials, startSandbox } from "pulumi-github-app/sandbox";
import { NO_PROXY_FOR_SANDBOX, Workspace, writeProject } from "../engine/workspace.mts";
import { tool } from "../tools.mts";
import { type Figure, medians, small, timed, treeMemory } from "./measure.mts";
import { EMPTY_GRAPH, fromVault, intoVault, inYaml, OURS } from "./programs.mts";
import { startVault } from "./vault.mts";

const UP = ["up", "--yes", "--skip-preview"];
const PREVIEW = ["preview", "--expect-no-changes"];
const REFRESH = ["refresh", "--yes", "--skip-preview", "--expect-no-changes"];
const EMPTY = "empty dynamic resources";
const [FEW, SOME, MANY] = small ? [1, 2, 3] : [10, 50, 100];
/** For an `up` that is not measured, and so need not write the whole state at every step. */
const UNMEASURED = { env: { PULUMI_EXPERIMENTAL: "true", PULUMI_SKIP_CHECKPOINTS: "true" } };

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
  const engine = await tool("pulumi");
  await tool("yaml-host");
  const sandbox = await startSandbox({ kind: "ghes" });
  const app = {
    permissions: { issues: "write", metadata: "read" },
    events: ["issues"],
    hook: { url: "https://example.com/hook" },
  };
  const apps = Array.from({ length: MANY }, (_, index): AppCredentials =>
    sandbox.createApp({ ...app, name: `app-${index}` }),
  );
  mkdirSync(folder);

  async function newStack(program: string, count: number, env = {}): Promise<Workspace> {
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
      env: { CI: "true", ...NO_PROXY_FOR_SANDBOX, ...env },
    });
    await stack.pulumi(["stack", "init", "bench"]);
    return stack;
  }
  async function deployed(program: string, count: number, env = {}): Promise<Workspace> {
    const stack = await newStack(program, count, env);
    await stack.pulumi(UP, UNMEASURED);
    return stack;
  }
  async function requestsOf(work: () => Promise<unknown>): Promise<number> {
    sandbox.requests.length = 0;
    await work();
    return sandbox.requests.length;
  }

  async function* oneApp(): AsyncGenerator<Figure> {
    const [ours, empty] = [await deployed(OURS, 1), await deployed(EMPTY_GRAPH, 1)];
    const [time, theirs] = await medians(11, seconds(ours, PREVIEW), seconds(empty, PREVIEW));
    yield { work: "No-op `preview`, 1 app", ours: time, beside: EMPTY, theirs, unit: "s", target: 1.15 };
  }

  const jwts = (work: string, ours: number): Figure => ({
    work,
    ours,
    beside: "apps",
    theirs: SOME,
    unit: "",
    target: 1,
  });

  async function* adoption(): AsyncGenerator<Figure> {
    const vault = await startVault(path.join(folder, "vault"));
    /** A sample that makes a new stack each time. */
    function firstUp(program: (round: number) => string): () => Promise<number> {
      let round = 0;
      return async () => seconds(await newStack(program(round++), SOME, vault.env), UP)();
    }
    const [theirs, plain, into, from] = await medians(
      5,
      firstUp(() => EMPTY_GRAPH),
      firstUp(() => OURS),
      firstUp(intoVault),
      firstUp(fromVault),
    );
    const common = { beside: EMPTY, theirs, unit: "s" };
    const work = `\`up\` that adopts ${SOME} apps`;
    yield { ...common, work, ours: plain, target: 1.5 };
    await requestsOf(() => deployed(OURS, SOME));
    const sent = new Set(sandbox.requests.flatMap(({ headers }) => headers.authorization ?? []));
    yield jwts("Different JWTs that it sends", sent.size);

    yield { ...common, work: `${work}, and imports their keys into Vault`, ours: into, target: 1.25 };
    yield { ...common, work: `${work} whose keys Vault has`, ours: from, target: 1.25 };
    const signatures = await vault.countSignatures();
    await deployed(fromVault(0), SOME, vault.env);
    yield jwts("JWTs that Vault signs for it", signatures());
    vault.stop();
  }

  async function* someApps(): AsyncGenerator<Figure> {
    const [ours, empty] = [await deployed(OURS, SOME), await deployed(EMPTY_GRAPH, SOME)];
    const yaml = await newStack("", SOME);
    writeFileSync(path.join(yaml.project, "Pulumi.yaml"), inYaml(sandbox.url, apps.slice(0, SOME)));
    await yaml.pulumi(UP, UNMEASURED);
    sandbox.requests.length = 0;
    const previews = await medians(
      5,
      seconds(ours, PREVIEW),
      seconds(empty, PREVIEW),
      seconds(yaml, PREVIEW),
    );
    const work = `No-op \`preview\`, ${SOME} apps`;
    const requests = `(${sandbox.requests.length} requests)`;
    yield {
      work: `${work} ${requests}`,
      ours: previews[0],
      beside: EMPTY,
      theirs: previews[1],
      unit: "s",
      target: 1.15,
    };
    yield {
      work: `${work} in YAML`,
      ours: previews[2],
      beside: "the same in JavaScript",
      theirs: previews[0],
      unit: "s",
      target: 1.2,
    };

    sandbox.latencyMs = 50;
    const [time, theirs] = await medians(3, seconds(ours, REFRESH), seconds(empty, REFRESH));
    const each = (await requestsOf(() => ours.pulumi(REFRESH))) / SOME;
    sandbox.latencyMs = 0;
    yield {
      work: `\`refresh\`, ${SOME} apps (${each} requests an app)`,
      ours: time,
      beside: EMPTY,
      theirs,
      unit: "s",
      target: 1.3,
    };
  }

  async function* scaling(): AsyncGenerator<Figure> {
    const [many, few] = [await deployed(OURS, MANY), await deployed(OURS, FEW)];
    const common = { beside: `${FEW} apps`, target: 10 };
    for (const args of [PREVIEW, REFRESH]) {
      const [ours, theirs] = await medians(1, seconds(many, args), seconds(few, args));
      yield { ...common, work: `\`${args[0]}\`, ${MANY} apps`, ours, theirs, unit: "s" };
      const [large, little] = [await peakMemory(many, args), await peakMemory(few, args)];
      yield {
        ...common,
        work: `Memory of \`${args[0]}\`, ${MANY} apps`,
        ours: large,
        theirs: little,
        unit: "MB",
      };
    }
    yield {
      ...common,
      work: `State, ${MANY} apps`,
      ours: await stateSize(many),
      theirs: await stateSize(few),
      unit: "KB",
    };
  }

  try {
    yield* oneApp();
    yield* adoption();
    yield* someApps();
    yield* scaling();
  } finally {
    await sandbox.close();
  }
}
