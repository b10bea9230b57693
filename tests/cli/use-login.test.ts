import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { Person } from "../../sandbox";
import { createOAuthClient } from "../../sdk/client";
import { freePort, serve } from "../github/mock-host";
import { sandboxApp } from "../github/sandbox-app";
import { bin, cli } from "../support/cli";

let running: ChildProcess | undefined;
afterEach(() => void running?.kill());

/** Starts `login`, and resolves once it has shown a link. */
async function startLogin(env: NodeJS.ProcessEnv, ...args: string[]) {
  const child = spawn(process.execPath, [bin, "login", ...args], { env: { ...process.env, ...env } });
  running = child;
  let stderr = "";
  const ended = Promise.all([once(child, "close"), text(child.stdout)]).then(([[code], stdout]) => ({
    code,
    stdout,
    stderr,
  }));
  const link = await new Promise<string>((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (chunk) => {
      const [, found] = /(http\S+)\n/.exec((stderr += chunk)) ?? [];
      if (found) resolve(found);
    });
    void ended.then(() => reject(new Error(stderr)));
  });
  return { link, prompt: stderr, ended, type: (line: string) => child.stdin.write(`${line}\n`) };
}

test("listens on a local callback, ignores stray requests, and leaves no token behind", async () => {
  const callbackUrl = `http://localhost:${await freePort()}/callback`;
  const { env, sandbox } = await sandboxApp({}, { callbackUrls: [callbackUrl] });
  const { link, ended } = await startLogin(env, "--callback-url", callbackUrl);
  expect((await fetch(`${callbackUrl}?code=1&state=forged`)).status).toBe(404);
  expect(await (await fetch(await new Person().authorize(link))).text()).toContain("terminal");
  expect(await ended).toMatchObject({
    code: 0,
    stdout: "Authorized as octocat. Installations within reach: acme.\n",
  });
  expect(sandbox.requests.at(-1)).toMatchObject({ method: "DELETE", status: 204 });
});

test("takes a pasted URL for a callback elsewhere, and can show the token", async () => {
  const { env, options } = await sandboxApp();
  const { link, type, ended } = await startLogin(env, "--show-token");
  type(await new Person().authorize(link));
  const { stdout } = await ended;
  expect(await createOAuthClient(options).getUser(stdout)).toMatchObject({ login: "octocat" });
});

test("names a wrong client secret", async () => {
  const { env } = await sandboxApp();
  const { link, type, ended } = await startLogin({ ...env, GITHUB_CLIENT_SECRET: "wrong" });
  type(await new Person().authorize(link));
  expect(await ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("incorrect_client_credentials"),
  });
});

test("uses the device flow, and user-token refreshes, checks and revokes what it gave", async () => {
  const { env } = await sandboxApp({ now: Date.now }, { deviceFlow: true });
  const { link, prompt, ended } = await startLogin(
    { ...env, GITHUB_CLIENT_SECRET: "" },
    "--device",
    "--show-token",
    "--json",
  );
  await new Person().enterDeviceCode(link, /\w{4}-\w{4}/.exec(prompt)![0]);
  const granted = JSON.parse((await ended).stdout);
  expect(granted.user.login).toBe("octocat");

  const userToken = (command: string, input: string) => cli(["user-token", command], { env, input });
  const { token } = JSON.parse((await userToken("refresh", granted.refresh_token)).stdout);
  expect((await userToken("check", token)).stdout).toMatch(/^Valid for octocat, until /);
  expect((await userToken("revoke", token)).code).toBe(0);
  expect((await userToken("check", token)).code).toBe(1);
});

test("says what to do when the port is taken, nobody comes, or nothing is pasted", async () => {
  const { env } = await sandboxApp();
  const failure = async (...args: string[]) => {
    const { code, stderr } = await cli(["login", ...args], { env });
    return `${code} ${stderr.trimEnd().split("\n").at(-1)}`;
  };
  const taken = `http://127.0.0.1:${await serve(http.createServer())}/`;
  expect(await failure("--callback-url", taken)).toMatch(/^1 .*EADDRINUSE.*--paste/);
  expect(await failure("--callback-url", "http://127.0.0.1/", "--timeout", "0.1s")).toMatch(
    /^1 .*Nobody authorized/,
  );
  expect(await failure()).toMatch(/^1 .*No URL was pasted/);
});
