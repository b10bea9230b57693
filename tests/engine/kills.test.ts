import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { Visitor } from "../../sandbox";
import { authenticate, findsLostApp, pageOf, Project, WITH_CONSUMER } from "../support/engine";
import { github } from "../support/github";
import { until } from "../support/until";
import { descendantsOf, stillRunning } from "../support/processes";

const isConversion = ({ path }) => path.endsWith("/conversions");

// Holds the provider just after it has saved GitHub's reply, before the engine hears of it.
const PAUSE = `
const fs = require("node:fs");
const rename = fs.renameSync;
fs.renameSync = (from, to) => {
  rename(from, to);
  if (!fs.readFileSync(to, "utf8").includes('"reply"')) return;
  fs.writeFileSync("paused", "");
  while (!fs.existsSync("resume")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
};`;

/** Each resolves when the run is at its point, to a function that lets it go on. */
const POINTS = {
  "the step waits": async () => () => undefined,
  "the conversion is on its way": (world) =>
    heldAt(world, (request) => isConversion(request) && request.phase === "before", "reset"),
  "GitHub has made the app": (world) =>
    heldAt(world, (request) => isConversion(request) && request.phase === "after"),
  async "the reply is saved"({ project, click }) {
    click();
    await until(() => existsSync(project.file("paused")));
    return () => project.write("resume", "");
  },
  "state has the registration": (world) => heldAt(world, ({ path }) => path === "/app"),
};

function heldAt({ sandbox, click }, matches, fault?: string) {
  return new Promise((reached) => {
    const stop = sandbox.intercept((request) => {
      if (!matches(request)) return undefined;
      stop();
      return new Promise((resolve) => reached(() => resolve(fault)));
    });
    click();
  });
}

const cases = ["provider", "CLI"].flatMap((victim) => Object.keys(POINTS).map((point) => [victim, point]));

test.each(cases)("the %s is killed when %s, and the next up converges", async (victim, point) => {
  const sandbox = await github();
  const project = new Project({ program: WITH_CONSUMER, files: { "pause.js": PAUSE } });
  const stack = await project.stack("dev", sandbox);
  const env =
    point === "the reply is saved" ? { NODE_OPTIONS: `--require "${project.file("pause.js")}"` } : {};
  const running = stack.start(["up", "--yes", "--skip-preview"], { env });
  const visitor = new Visitor(await pageOf(running));
  const [step] = await visitor.steps();

  const goOn = await POINTS[point]({ sandbox, project, click: () => void visitor.register(step) });
  const started = descendantsOf(running.child.pid);
  const provider = started.find(({ command }) =>
    /pulumi-resource-pulumi-nodejs|dynamic-provider/.test(command),
  );
  const family = victim === "CLI" ? [running.child] : [provider, ...descendantsOf(provider.pid)];
  for (const { pid } of family) process.kill(pid, "SIGKILL");
  // Long enough for a provider to notice that its engine is gone.
  await delay(1200);
  goOn();
  expect((await running.done).code).not.toBe(0);
  await until(() => stillRunning(started).length === 0);

  for (const file of project.recoveryFiles()) {
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(path.relative(project.folder, file)).toMatch(/^\.\./);
  }
  await stack.run(["cancel", "--yes"]);
  const { asked } = await stack.up(findsLostApp(sandbox));

  // The one window that cannot be closed: the reply's only reader dies while it is on its way.
  const lost = victim === "provider" && point === "GitHub has made the app";
  expect(asked).toEqual(point === "the step waits" ? ["register"] : lost ? ["recover"] : []);
  expect(sandbox.apps()).toHaveLength(1);
  const [app] = sandbox.apps();
  const { APP_ID: appId, PRIVATE_KEY: privateKey, WEBHOOK_SECRET, GITHUB_CLIENT_SECRET } = project.deployed();
  expect(await authenticate(sandbox, appId, privateKey)).toMatchObject({
    id: String(app.id),
  });
  expect([WEBHOOK_SECRET, GITHUB_CLIENT_SECRET]).toEqual([
    app.hook.secret,
    lost ? undefined : app.clientSecrets[0],
  ]);
  expect(project.recoveryFiles()).toEqual([]);
  await stack.preview({}, "--expect-no-changes");
});
