import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { Visitor } from "../../sandbox";
import { engine, Project } from "../support/engine";
import { github } from "../support/github";
import { until } from "../support/until";
import { descendantsOf, stillRunning } from "../support/processes";

/** `pulumi up` with its live display, in a terminal of 80 by 24 on a tmux server of its own. */
async function upInTerminal() {
  const sandbox = await github();
  const project = new Project();
  const stack = await project.stack("dev", sandbox);
  const env = {
    ...project.workspace.env,
    PULUMI_GITHUB_APP_TERMINAL: undefined,
    CI: undefined,
    TMUX: undefined,
    LANG: "C.UTF-8",
  };
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-S", project.file("tmux"), "-f", "/dev/null", ...args], { env, encoding: "utf8" });
  const script = `trap : INT; "$0" up --yes; echo $? > code.tmp; mv code.tmp code; read _`;
  tmux("new-session", "-d", "-x", "80", "-y", "24", "-c", project.folder, "sh", "-c", script, engine);
  servers.push(() => tmux("kill-server"));

  const screen = () => tmux("capture-pane", "-p");
  const urlOnScreen = () => /^Open (http:\/\/127\.0\.0\.1:\d+\/[\w-]{22}\/)$/m.exec(screen())?.[1];
  await until(urlOnScreen);
  // The display redraws several times a second, and must not wipe the address.
  await delay(2000);
  const started = descendantsOf(Number(tmux("display-message", "-p", "#{pane_pid}")));
  async function ended() {
    await until(() => existsSync(project.file("code")));
    await until(() => stillRunning(started).length === 0);
    expect(sandbox.apps()).toEqual([]);
    expect(await stack.state()).toEqual({});
    return { code: Number(project.read("code")), history: tmux("capture-pane", "-p", "-J", "-S", "-") };
  }
  return { tmux, screen, url: urlOnScreen(), ended };
}

const servers: (() => unknown)[] = [];
afterEach(() => servers.splice(0).forEach((stop) => stop()));

test("at 80 columns a waiting up shows the step's whole URL, and cancelling there ends the run", async () => {
  const { screen, url, ended } = await upInTerminal();
  expect(screen()).toContain("Waiting for you: Register the app");

  const visitor = new Visitor(url);
  await visitor.press((await visitor.steps())[0], "cancel");

  const { code, history } = await ended();
  expect(code).not.toBe(0);
  expect(history).toContain("The step was cancelled on its page");
});

test("one Ctrl-C leaves the page up, and a second one ends everything", async () => {
  const { tmux, url, ended } = await upInTerminal();

  tmux("send-keys", "C-c");
  await delay(1000);
  expect(await new Visitor(url).steps()).toMatchObject([{ status: "waiting" }]);
  tmux("send-keys", "C-c");

  expect((await ended()).code).not.toBe(0);
});
