import { request } from "node:http";
import { text } from "node:stream/consumers";
import { NetworkError } from "../../provider/github/errors";
import { parseHost } from "../../provider/github/hosts";
import { registerStep } from "../../provider/steps/handshake";
import { StepNotDoneError, TryAgainError } from "../../provider/steps/step";
import { createStepPage } from "../../provider/steps/step-page";
import { Visitor } from "../../sandbox";
import { until } from "../support/until";

const STEP = {
  task: { kind: "unsuspend" },
  subject: "bot on github.com",
  title: "Do it",
  links: [{ label: "Open", url: "https://github.com/settings" }],
  instructions: ["Click."],
};
const pages = [];
afterEach(() => Promise.all(pages.splice(0).map((page) => page.close())));

async function start(step, { timeoutMs = 60_000 } = {}) {
  const [opened, log] = [[], []];
  const page = createStepPage({ log: (line) => log.push(line), open: async (url) => opened.push(url) });
  pages.push(page);
  const steps = page.steps({ attended: true, timeoutMs });
  const outcome = steps.run({ ...STEP, ...step }).catch((error) => error);
  const url = await until(() => opened[0]);
  const visitor = new Visitor(url);
  const listed = async () => (await visitor.steps())[0];
  return { url, outcome, steps, visitor, listed, opened, log };
}

function get(url: string, headers = {}) {
  return new Promise((resolve, reject) => {
    request(url, { headers }, async (reply) =>
      resolve({ status: reply.statusCode, headers: reply.headers, body: await text(reply) }),
    )
      .on("error", reject)
      .end();
  });
}

test("stray requests get nothing and do not end the wait", async () => {
  const codes = [];
  const redeem = async (code) => codes.push(code) && code;
  const manifest = { name: "Bot", url: "https://example.com" };
  const { url, outcome, listed } = await start(
    registerStep({ host: parseHost(), owner: undefined, manifest, redeem }),
  );
  const { origin, port } = new URL(url);
  const { id, form } = await listed();

  const strays = [
    [`${origin}/`, 404],
    [`${origin}/favicon.ico`, 404],
    [`${origin}/${"A".repeat(22)}/steps.json`, 404],
    [`${origin}/callback?code=x`, 400],
    [`${origin}/callback?code=x&state=${"0".repeat(32)}`, 400],
    [`${origin}/callback?state=${id}`, 400],
    [`${url}${id}/cancel`, 404],
    [url, 403, { host: `rebound.example.com:${port}` }],
    [`${origin}/callback?code=x&state=${id}`, 403, { host: "rebound.example.com" }],
  ];
  for (const [address, status, headers] of strays) {
    const reply = await get(address, headers);
    expect([address, reply.status]).toEqual([address, status]);
    expect(reply.body).not.toContain(new URL(url).pathname);
  }
  expect(await listed()).toMatchObject({ status: "waiting" });
  expect(JSON.parse(form.manifest).redirect_url).toBe(`${origin}/callback`);

  await Promise.all([1, 2].map(() => get(`${origin}/callback?code=real&state=${id}`)));
  expect(await outcome).toBe("real");
  expect(codes).toEqual(["real"]);
});

test("a user's text stays text, on the page and in the terminal", async () => {
  const hostile = `<script>alert(1)</script>"'\u001b[2J`;
  const changes = [{ section: hostile, label: hostile, from: hostile, to: hostile }];
  const { url, log } = await start({ title: hostile, subject: hostile, instructions: [hostile], changes });

  const { body, headers } = await get(url);
  expect(body).toContain("&lt;script&gt;alert(1)");
  expect(body).not.toContain("<script>alert");
  expect(headers["content-security-policy"]).toContain("default-src 'none'");
  expect(log.join()).not.toContain("\u001b");
});

test("all steps of a run share one page, which opens once", async () => {
  const { steps, visitor, opened, outcome } = await start({});
  const second = steps.run({ ...STEP, title: "And this" }).catch((error) => error);
  const both = await until(async () => (await visitor.steps()).length === 2 && visitor.steps());

  await visitor.press(both[0], "cancel");

  expect(await outcome).toBeInstanceOf(StepNotDoneError);
  expect(await visitor.steps()).toMatchObject([{ status: "cancelled" }, { status: "waiting" }]);
  expect(opened).toHaveLength(1);
  await visitor.press(both[1], "cancel");
  expect((await second).message).toContain("https://github.com/settings");
});

test("a wait has a deadline", async () => {
  const { outcome } = await start({ poll: async () => undefined }, { timeoutMs: 100 });
  expect((await outcome).message).toMatch(/^Time ran out[^]*https:\/\/github.com\/settings/);
});

test("a poll outlives a network failure and a wrong answer, but no other error", async () => {
  const errors = [new NetworkError("reset", true), new TryAgainError("not yet"), new Error("fatal")];
  const { outcome } = await start({ poll: () => Promise.reject(errors.shift()) });
  expect((await outcome).message).toBe("fatal");
});

test("what the person sent is not dropped by a cancel that comes meanwhile", async () => {
  let finish;
  const run = () => new Promise((resolve) => (finish = resolve));
  const { visitor, listed, outcome } = await start({ actions: [{ id: "send", label: "Send", run }] });
  const step = await listed();

  const sent = visitor.press(step, "send");
  await until(() => finish);
  const cancelled = visitor.press(step, "cancel");
  setTimeout(() => finish("the only copy"), 100);

  await Promise.all([sent, cancelled]);
  expect(await outcome).toBe("the only copy");
});

test("a file too large for a key is turned away, and the step goes on", async () => {
  const { url, listed } = await start({ actions: [{ id: "key", label: "Use", run: async () => "taken" }] });
  const body = new FormData();
  body.set("key", new File([Buffer.alloc(100_000)], "big.pem"));

  expect((await fetch(`${url}${(await listed()).id}/key`, { method: "POST", body })).status).toBe(413);
  expect(await listed()).toMatchObject({ status: "waiting" });
});

test("with nobody present a step fails at once with its instructions, and opens nothing", async () => {
  const opened = [];
  const page = createStepPage({ log() {}, open: async (url) => opened.push(url) });
  const step = {
    ...STEP,
    changes: [{ section: "Webhook", label: "URL", from: "", to: "t0ken", secret: true }],
  };

  const { message } = await page
    .steps({ attended: false, timeoutMs: 60_000 })
    .run(step)
    .catch((error) => error);

  expect(message).toMatch(/nobody is present[^]*https:\/\/github.com\/settings[^]*1\. Click\.[^]*\[secret\]/);
  expect(message).not.toContain("t0ken");
  expect(opened).toEqual([]);
});
