import { createHmac } from "node:crypto";
import http from "node:http";
import { serve } from "../github/mock-host";
import { sandboxApp } from "../github/sandbox-app";
import { cli } from "../support/cli";
import { contractViolations } from "../support/openapi";

async function appWithReceiver() {
  const { sandbox, app, env } = await sandboxApp({ kind: "ghes", ghesVersion: "3.19", now: Date.now });
  const received: unknown[] = [];
  const receiver = http.createServer(({ headers }, response) => {
    received.push(headers["x-github-delivery"]);
    response.end("Thanks\x1b[2J");
  });
  sandbox.tunnel("https://bot.example.com", `http://127.0.0.1:${await serve(receiver)}`);
  const run = (line: string, more = {}, input = "") =>
    cli(["deliveries", ...line.split(" ")], { env: { ...env, ...more }, input });
  return { sandbox, app, received, run };
}

test("list pages to the end with exact ids, and otherwise says that there are more", async () => {
  const { sandbox, app, run } = await appWithReceiver();
  expect(JSON.parse((await run("list --all --json")).stdout)).toEqual([]);

  const ids = sandbox
    .seedDeliveries(app.id, 250, (index) => ({ statusCode: index === 3 ? 500 : 200 }))
    .map(({ id }) => id);
  const listed = async (flags: string) =>
    JSON.parse((await run(`list --json ${flags}`)).stdout).map(({ id }: { id: string }) => id);
  expect(await listed("--all")).toEqual(ids.toReversed());
  expect(await listed("--limit 101")).toHaveLength(101);
  expect(await listed("--failed")).toEqual([ids[3]]);

  const { stdout, stderr } = await run("list");
  expect(stdout.trimEnd().split("\n")).toHaveLength(31);
  expect(stdout).toMatch(new RegExp(`${ids.at(-1)} .* issues.opened +200 OK`));
  expect(stderr).toContain("--all");
  expect(contractViolations(sandbox)).toEqual([]);
});

test("show prints both sides, with the receiver's text made harmless, and redeliver sends it again", async () => {
  const { sandbox, app, received, run } = await appWithReceiver();
  const { id, guid } = await sandbox.deliver(app.id, "issues", { action: "opened" });
  const { stdout } = await run(`show ${id}`);
  expect(stdout).toMatch(/^issues.opened: 200 OK[^]*"action": "opened"[^]*Thanks\\u001b/);

  expect(await run(`redeliver ${id} --dry-run`)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(id),
  });
  expect(await run(`redeliver ${id}`)).toMatchObject({ code: 0, stdout: "" });
  await sandbox.settled();
  expect(received).toEqual([guid, guid]);
  expect(contractViolations(sandbox)).toEqual([]);
});

test("redeliver --failed sends what never arrived, through a rate limit, and a second run has nothing to do", async () => {
  const { sandbox, app, received, run } = await appWithReceiver();
  const seed = (guid: string, statusCode: number, more = {}) =>
    sandbox.seedDeliveries(app.id, 1, { guid, statusCode, ...more });
  seed("too-old", 500, { deliveredAt: Date.now() - 3 * 3_600_000 });
  seed("mended", 500);
  seed("first", 0);
  sandbox.seedDeliveries(app.id, 220);
  seed("second", 503);
  seed("mended", 200, { redelivery: true });

  const planned = await run("redeliver --failed --since 2h --dry-run --json");
  expect(JSON.parse(planned.stdout)).toMatchObject([
    { guid: "first", redelivered: false },
    { guid: "second" },
  ]);
  expect(received).toEqual([]);

  const faults = ["rate-limit" as const];
  sandbox.intercept(({ method, phase }) =>
    method === "POST" && phase === "before" ? faults.pop() : undefined,
  );
  const { code, stderr } = await run("redeliver --failed --since 2h");
  await sandbox.settled();
  expect([code, received]).toEqual([0, ["first", "second"]]);
  expect(stderr).toMatch(/rate limit[^]*\[1\/2\][^]*\[2\/2\][^]*2 of 2/);
  expect((await run("redeliver --failed --since 2h")).stderr).toBe("Nothing to redeliver.\n");
});

test("redeliver --failed exits 1 when GitHub did not take every request", async () => {
  const { sandbox, app, run } = await appWithReceiver();
  sandbox.seedDeliveries(app.id, 2, { statusCode: 500 });
  const faults = ["502" as const];
  sandbox.intercept(({ method, phase }) =>
    method === "POST" && phase === "before" ? faults.pop() : undefined,
  );
  const { code, stdout } = await run("redeliver --failed --json");
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject([
    { redelivered: false, error: expect.stringContaining("502") },
    { redelivered: true },
  ]);
});

test("verify says which secret signed a body", async () => {
  const { run } = await appWithReceiver();
  const line = `verify - --signature sha256=${createHmac("sha256", "old").update("{}").digest("hex")}`;
  expect(await run(line, { WEBHOOK_SECRET_FALLBACK: "old" }, "{}")).toMatchObject({
    code: 0,
    stdout: "Signed with the fallback secret.\n",
  });
  expect(await run(line, {}, "{}")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("does not match"),
  });
});

test.each([
  ["redeliver", 2, /either a delivery's id, or --failed/],
  ["redeliver 1 --failed", 2, /either a delivery's id, or --failed/],
  ["redeliver 1 --since 2h", 2, /Filters go with --failed/],
  ["list --since 2", 2, /such as 30m/],
  ["list --limit 0", 2, /above 0/],
  ["show 0b989ba4-242f-11e5-81e1-c7b6966d2516", 2, /list --guid/],
  ["show 1", 1, /no delivery 1\b/],
])("%s explains its mistake", async (line, code, message) => {
  const { run } = await appWithReceiver();
  expect(await run(line)).toEqual({ code, stdout: "", stderr: expect.stringMatching(message) });
});
