import { Webhooks } from "@octokit/webhooks";
import { contractViolations } from "../support/openapi";
import { DAY, github, HOOK, HOSTS, receiver } from "./harness";

const idsIn = (text: string) => [...text.matchAll(/\{"id":(\d{19}),/g)].map(([, id]) => id);

describe("the webhook's config", () => {
  test.each(HOSTS)("on $kind, PATCH changes what it names", async (options) => {
    const { sandbox, app } = await github(options);
    const bot = app({ hook: HOOK });
    const { json } = await bot.call("PATCH /app/hook/config", { content_type: "form", insecure_ssl: 1 });
    expect(json).toEqual({ ...HOOK, content_type: "form", insecure_ssl: "1", secret: "********" });
    expect(bot.record.hook.secret).toBe(bot.webhookSecret);
    expect(contractViolations(sandbox)).toEqual([]);
    expect((await bot.call("PATCH /app/hook/config", { url: "nowhere" })).status).toBe(422);
  });

  test("quirks drop what PATCH omits, change how it reads, and check the URL", async () => {
    const { sandbox, app } = await github({
      quirks: {
        hookPatchDropsOmitted: true,
        unsetSecret: "empty",
        insecureSslAsNumber: true,
        hookPatchChecksUrl: true,
      },
    });
    const bot = app({ hook: { ...HOOK, insecureSsl: true } });
    expect((await bot.call("PATCH /app/hook/config", HOOK)).json).toMatchObject({
      secret: "",
      insecure_ssl: 0,
    });
    expect((await bot.call("PATCH /app/hook/config", { url: sandbox.url })).status).toBe(422);
  });

  test.each([
    [false, 404],
    [true, 200],
  ])("no call activates a webhook (reachable while inactive: %s)", async (reachable, status) => {
    const { app } = await github({
      quirks: { inactiveHookReadable: reachable, inactiveHookPatchable: reachable },
    });
    const bot = app({ hook: { ...HOOK, active: false } });
    expect((await bot.call("PATCH /app/hook/config", HOOK)).status).toBe(status);
    expect((await bot.call("GET /app/hook/config")).status).toBe(status);
    expect(bot.record.hook.active).toBe(false);
  });
});

describe("a delivery", () => {
  test.each(["json", "form"] as const)(
    "as %s is signed so that @octokit/webhooks accepts it",
    async (contentType) => {
      const [{ sandbox, app }, inbox] = [await github({ kind: "ghes" }), await receiver()];
      const bot = app({ hook: { url: inbox.url, contentType } });
      const payload = { action: "opened", title: "naïve & 100%" };
      expect(await sandbox.deliver(bot.id, "issues", payload)).toMatchObject({
        statusCode: 200,
        status: "OK",
      });

      const { headers, body } = inbox.received[0]!;
      const verify = (secret: string) =>
        new Webhooks({ secret }).verify(body, String(headers["x-hub-signature-256"]));
      expect([await verify(bot.webhookSecret!), await verify("another")]).toEqual([true, false]);
      expect(JSON.parse(contentType === "json" ? body : new URLSearchParams(body).get("payload")!)).toEqual(
        payload,
      );
      expect(headers).toMatchObject({ "x-github-event": "issues", "x-github-enterprise-version": "3.21.0" });
    },
  );

  test("without a secret is not signed", async () => {
    const [{ sandbox, app }, inbox] = [await github(), await receiver()];
    await sandbox.deliver(app({ hook: { url: inbox.url, secret: undefined } }).id, "push", {});
    expect(inbox.received[0]!.headers).not.toHaveProperty("x-hub-signature-256");
  });

  test("to a public URL fails unless a tunnel leads to loopback", async () => {
    const [{ sandbox, app }, inbox] = [await github(), await receiver()];
    const { id } = app({ hook: HOOK });
    sandbox.tunnel("https://bot.example.com/ho", inbox.url);
    expect(await sandbox.deliver(id, "push", {})).toMatchObject({
      statusCode: 0,
      status: "failed to connect to host",
    });
    sandbox.tunnel("https://bot.example.com", `${inbox.url}/in`);
    expect(await sandbox.deliver(id, "push", {})).toMatchObject({ statusCode: 200, ...HOOK });
    expect(inbox.received).toMatchObject([{ path: "/in/hook" }]);
    expect(() => sandbox.tunnel(HOOK.url, "https://example.com")).toThrow("not a loopback URL");
  });

  test.each(HOSTS)("on $kind is redelivered under its guid with today's secret", async (options) => {
    const [{ sandbox, app }, inbox] = [await github(options), await receiver()];
    const bot = app({ hook: { url: inbox.url } });
    inbox.status = 500;
    const { id, guid } = await sandbox.deliver(bot.id, "issues", {
      action: "opened",
      installation: { id: 5 },
    });
    expect((await bot.call(`GET /app/hook/deliveries/${id}`)).json).toMatchObject({
      status_code: 500,
      installation_id: 5,
      response: { payload: "thanks" },
    });

    inbox.status = 200;
    await bot.call("PATCH /app/hook/config", { secret: "new" });
    expect((await bot.call(`POST /app/hook/deliveries/${id}/attempts`)).status).toBe(202);
    expect((await bot.call("GET /app/hook/deliveries")).json).toMatchObject([
      { guid, redelivery: true, status_code: 200 },
      { guid, redelivery: false },
    ]);
    expect(new Set(inbox.received.map(({ headers }) => headers["x-hub-signature-256"])).size).toBe(2);
    expect(contractViolations(sandbox)).toEqual([]);
  });
});

describe("the list of deliveries", () => {
  test("pages by cursor, newest first, undisturbed by new arrivals", async () => {
    const { sandbox, app } = await github();
    const bot = app({ hook: HOOK });
    const seeded = sandbox.seedDeliveries(bot.id, 300).map(({ id }) => id);
    const listed = [];
    for (let url: string | undefined = "/app/hook/deliveries?per_page=500"; url;) {
      const { text, headers } = await bot.call(`GET ${url}`);
      listed.push(idsIn(text));
      sandbox.seedDeliveries(bot.id, 1);
      url = /<(.+)>; rel="next"/.exec(headers.get("link") ?? "")?.[1];
    }
    expect(listed).toHaveLength(3);
    expect(listed.flat()).toEqual(seeded.reverse());
    expect((await bot.call("GET /app/hook/deliveries?cursor=nonsense")).status).toBe(400);
  });

  test("has ids that a double cannot hold, and that no other app can use", async () => {
    const { sandbox, app } = await github();
    const [bot, other] = [app({ hook: HOOK }), app({ name: "Other", hook: HOOK })];
    const { id } = sandbox.seedDeliveries(bot.id, 100_000)[50_000]!;
    expect(idsIn((await bot.call(`GET /app/hook/deliveries/${id}`)).text)).toEqual([id]);
    expect((await bot.call(`GET /app/hook/deliveries/${BigInt(Number(id))}`)).status).toBe(404);
    expect((await other.call(`GET /app/hook/deliveries/${id}`)).status).toBe(404);
  });

  test.each([
    [{}, [0, 500]],
    [{ failureIncludesUnanswered: false }, [500]],
    [{ statusFilter: false }, [0, 500, 200]],
  ])("filters failures under %j", async (quirks, expected) => {
    const { sandbox, app } = await github({ quirks });
    const bot = app({ hook: HOOK });
    sandbox.seedDeliveries(bot.id, 3, (index) => ({ statusCode: [200, 500, 0][index] }));
    const { json } = await bot.call("GET /app/hook/deliveries?status=failure");
    expect(json).toMatchObject(expected.map((status_code) => ({ status_code })));
  });

  test.each([
    ["github.com", 3],
    ["ghes", 7],
  ] as const)("on %s goes back %i days", async (kind, days) => {
    const { sandbox, app, advance } = await github({ kind });
    const bot = app({ hook: HOOK });
    const { id } = sandbox.seedDeliveries(bot.id, 1)[0]!;
    advance(days * DAY);
    expect((await bot.call("GET /app/hook/deliveries")).json).toHaveLength(1);
    advance(1);
    expect((await bot.call("GET /app/hook/deliveries")).json).toEqual([]);
    expect((await bot.call(`POST /app/hook/deliveries/${id}/attempts`)).status).toBe(404);
  });
});
