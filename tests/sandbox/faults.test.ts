import { github, HOOK, refusal } from "./harness";

const PATCH = "PATCH /app/hook/config";

test.each([
  ["before", false],
  ["after", true],
] as const)("a reset %s the request leaves it applied: %s", async (when, applied) => {
  const { sandbox, app } = await github();
  const bot = app({ hook: HOOK });
  const stop = sandbox.intercept(({ phase }) => (phase === when ? "reset" : undefined));
  await expect(bot.call(PATCH, { secret: "new" })).rejects.toMatchObject({ cause: { code: "ECONNRESET" } });
  expect(bot.record.hook.secret === "new").toBe(applied);
  stop();
  await bot.call("GET /app/installations?per_page=1");
  expect(sandbox.requests).toMatchObject([
    { method: "PATCH", path: "/app/hook/config", body: { secret: "new" }, status: 0, fault: "reset" },
    {
      query: { per_page: "1" },
      headers: { authorization: expect.stringMatching(/^Bearer /) },
      status: 200,
      reply: [],
    },
  ]);
});

test.each([
  ["502", { status: 502, text: expect.stringMatching(/^<html>/) }, null],
  ["html", { status: 403, text: expect.stringMatching(/^<html>/) }, null],
  ["rate-limit", refusal(403, "secondary rate limit"), "1"],
] as const)("the fault %s replaces the reply", async (fault, expected, retryAfter) => {
  const { sandbox, call } = await github();
  sandbox.intercept(() => fault);
  const reply = await call("GET /meta");
  expect(reply).toMatchObject(expected);
  expect(reply.headers.get("retry-after")).toBe(retryAfter);
});

test("closing does not wait for a request that an interceptor holds", async () => {
  const { sandbox, call } = await github({ latencyMs: 1 });
  const held = new Promise<void>((resolve) => sandbox.intercept(() => new Promise<void>(() => resolve())));
  const outcome = call("GET /meta").catch(() => "cut off");
  await held;
  await sandbox.close();
  expect(await outcome).toBe("cut off");
});
