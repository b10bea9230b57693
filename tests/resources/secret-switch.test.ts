import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { verifyWebhookSignature } from "../../provider/github/signatures";
import { createTransport } from "../../provider/github/transport";
import { switchSecret } from "../../provider/resources/webhook/switch-secret";
import { webhookSecret } from "../../provider/resources/webhook/webhook-secret";
import { serve } from "../github/mock-host";
import { world } from "./world";

const [old, next] = ["the-old-secret", "the-next-secret"];
const consumer = (name, inputs) => ({
  urn: `urn:pulumi:dev::p::k8s:Secret::${name}`,
  type: "k8s:Secret",
  inputs,
});

/** An app whose receiver takes `receiver.secrets`, in a stack whose other resources are `records`. */
async function withReceiver({ records = [], command = {}, quirks = {} } = {}) {
  const all = await world({ sandbox: { quirks } });
  const { sandbox, app } = all;
  const receiver = { secrets: [old], handled: [], refusesRepeats: false, down: false };
  const server = createServer(async (request, response) => {
    const { "x-hub-signature-256": signature, "x-github-delivery": guid } = request.headers;
    const signed = verifyWebhookSignature({
      body: await text(request),
      signature,
      secrets: receiver.secrets,
    });
    const repeat = receiver.refusesRepeats && receiver.handled.includes(guid);
    const status = receiver.down ? 503 : !signed ? 401 : repeat ? 409 : 200;
    if (status === 200) receiver.handled.push(guid);
    response.writeHead(status).end();
  });
  sandbox.tunnel(app.hook.url, `http://127.0.0.1:${await serve(server)}`);
  app.hook.secret = old;
  const transport = createTransport({ env: {}, sleep: () => sandbox.settled() });
  const run = { command: () => ({ targets: [], excludes: [], ...command }), records: async () => records };
  const context = { ...all.context, now: () => Date.now() - 5000, transport: () => transport, run };
  const deliver = (event = "push", payload = {}) => sandbox.deliver(app.id, event, payload);
  return {
    ...all,
    context,
    receiver,
    deliver,
    rotate: () => switchSecret(all.access, { old, next }, context),
  };
}

describe("switching the webhook secret", () => {
  test("is proven with a ping where there is one, and sends again what a receiver of one secret rejected", async () => {
    const { app, sandbox, receiver, deliver, rotate } = await withReceiver();
    const [ping, push] = [await deliver("ping"), await deliver()];
    receiver.secrets = [next];
    const missed = [await deliver(), await deliver()];

    await rotate();
    await sandbox.settled();

    expect(app.hook.secret).toBe(next);
    expect(receiver.handled).toEqual([ping, push, ping, ...missed].map(({ guid }) => guid));
  });

  test("is proven with a rejected event where there is no ping, so that none is handled twice", async () => {
    const { sandbox, receiver, deliver, rotate } = await withReceiver();
    const push = await deliver();
    receiver.secrets = [next];
    const missed = [await deliver(), await deliver()];

    await rotate();
    await sandbox.settled();

    expect(receiver.handled).toEqual([push, ...missed].map(({ guid }) => guid));
  });

  test("sends again what was rejected by a receiver that had no delivery before", async () => {
    const { sandbox, receiver, deliver, rotate } = await withReceiver();
    receiver.secrets = [next];
    const missed = await deliver();

    await rotate();
    await sandbox.settled();

    expect(receiver.handled).toEqual([missed.guid]);
  });

  test.each([
    ["lacks the new one", {}, "401"],
    ["is down", { down: true }, "503"],
  ])("goes back if the receiver %s", async (_name, change, status) => {
    const { app, receiver, deliver, rotate } = await withReceiver();
    await deliver();
    Object.assign(receiver, change);

    await expect(rotate()).rejects.toThrow(new RegExp(`${status}.*switched back`));
    expect(app.hook.secret).toBe(old);
  });

  test.each([
    [[old, next], next],
    [[old], old],
  ])("at a receiver that refuses repeats and has %j ends with %s", async (secrets, expected) => {
    const { app, receiver, deliver, rotate } = await withReceiver();
    await deliver();
    Object.assign(receiver, { secrets, refusesRepeats: true });

    await rotate().catch(() => undefined);
    expect(app.hook.secret).toBe(expected);
  });

  test.each([
    ["as it is", { env: { SECRET: old } }],
    ["inside a file in base64", { data: Buffer.from(`A=1\nSECRET=${old}\n`).toString("base64") }],
  ])(
    "waits for a resource that has only the old one %s, with no delivery to tell by",
    async (_name, inputs) => {
      const records = [consumer("late", inputs), consumer("ready", { secrets: [next, old] })];
      const { app, rotate } = await withReceiver({ records });

      await expect(rotate()).rejects.toThrow("It is the only one in k8s:Secret::late. ");
      expect(app.hook.secret).toBe(old);
    },
  );

  test.each([{ continueOnError: true }, { excludes: ["x"] }, { targets: ["x"] }])(
    "is only staged under %j",
    async (command) => {
      const { access, context, rotate } = await withReceiver({ command });
      const state = await webhookSecret.create({ ...access, initialSecret: old }, context);
      const hurried = { ...access, rotation: { version: 2, overlap: "0 days" } };

      const staged = await webhookSecret.update(state, hurried, context);
      expect(await webhookSecret.update(staged, hurried, context)).toMatchObject({
        phase: "staged",
        secret: old,
      });
      await expect(rotate()).rejects.toThrow("Run `pulumi up` without it");
    },
  );

  test("is not undone by the last run of a rotation because the receiver is down just then", async () => {
    const { access, context, app, receiver, deliver, rotate } = await withReceiver();
    await deliver();
    const inputs = { ...access, suppliedSecret: next, rotation: { overlap: "0 days" } };
    const first = await webhookSecret.create({ ...access, initialSecret: old }, context);
    const later = { ...context, now: () => Date.now() + 60_000 };
    const switched = await webhookSecret.update(first, inputs, later);
    receiver.secrets = [next];
    await rotate();

    receiver.down = true;
    expect(await webhookSecret.update(switched, inputs, later)).toEqual(switched);
    expect(app.hook.secret).toBe(next);
    receiver.down = false;
    expect(await webhookSecret.update(switched, inputs, later)).toMatchObject({ phase: "steady" });
  });

  test("is known from its proof to the last run of a rotation, though no event has come since", async () => {
    const { access, context, receiver, deliver, rotate, said } = await withReceiver();
    const inputs = { ...access, suppliedSecret: next, rotation: { overlap: "0 days" } };
    const first = await webhookSecret.create({ ...access, initialSecret: old }, context);
    const switched = await webhookSecret.update(first, inputs, context);
    await deliver();
    receiver.secrets = [next];
    await rotate();

    expect(await webhookSecret.update(switched, inputs, context)).toMatchObject({ phase: "steady" });
    expect(said.join()).not.toContain("with the old webhook secret");
  });

  test("waits for a consumer that the program names until it shows the new secret", async () => {
    const { access, context, said } = await withReceiver();
    let state = await webhookSecret.create({ ...access, initialSecret: old }, context);
    const phases = [];
    for (const worker of [old, old, undefined, [old, next]]) {
      const inputs = {
        ...access,
        suppliedSecret: next,
        rotation: { overlap: "0 days" },
        consumers: { worker },
      };
      state = await webhookSecret.update(state, inputs, context);
      phases.push(state.phase);
    }
    expect(phases).toEqual(["staged", "staged", "staged", "switched"]);
    expect(said.join()).toContain("worker may have only the old secret");
  });
});

describe("a refresh after older state was restored", () => {
  async function restored({ records = [], receiverHas = next, payload = {}, quirks = {} }) {
    const all = await withReceiver({ records, quirks });
    const inputs = { ...all.access, initialSecret: old };
    const before = await webhookSecret.create(inputs, all.context);
    all.app.hook.secret = next;
    all.receiver.secrets = [receiverHas];
    await all.deliver("push", payload);
    const { state } = await webhookSecret.read(before, all.context);
    return { ...all, inputs, before, state, after: await webhookSecret.update(state, inputs, all.context) };
  }
  const records = [consumer("service", { secret: old })];

  test("renews the secret where the stack deploys the receiver, and only once if deliveries never match", async () => {
    const { after, said, context, inputs } = await restored({ records });
    expect(said.join()).toContain("a webhook secret that is not in state");
    expect([old, next]).not.toContain(after.secret);

    context.run.records = async () => [consumer("service", { secret: after.secret })];
    const { state } = await webhookSecret.read(after, context);
    expect((await webhookSecret.plan(state, inputs, context)).changes).toEqual([]);
  });

  test("gives GitHub the secret in state where a receiver elsewhere rejects GitHub's", async () => {
    const { after, app } = await restored({ receiverHas: old });
    expect([after.secret, app.hook.secret]).toEqual([old, old]);
  });

  test("only warns where GitHub and a receiver elsewhere agree", async () => {
    const { after, app, said } = await restored({});
    expect([after.secret, app.hook.secret]).toEqual([old, next]);
    expect(said.join()).toContain("Set the secret github-app:webhookSecret");
  });

  test("renews it also where a refresh of the receiver shows GitHub's secret, and not the one in state", async () => {
    const dependencies = ["urn:pulumi:dev::p::pulumi-nodejs:dynamic/github-app:WebhookSecret::bot"];
    const shown = { data: Buffer.from(next).toString("base64") };
    const { state } = await restored({ records: [{ ...consumer("service", shown), dependencies }] });
    expect(state.repair).toBe("renew");
  });

  test("renews it again if the receiver rejects a delivery after that", async () => {
    const { after, context, deliver, receiver } = await restored({ records });
    context.run.records = async () => [consumer("service", { secret: after.secret })];
    receiver.secrets = [after.secret];
    await deliver();
    expect((await webhookSecret.read(after, context)).state.repair).toBe("renew");
  });

  test("stops an update that could redeploy the receiver and not renew the secret", async () => {
    const { state, inputs, context } = await restored({ records });
    context.run.command = () => ({ operation: "update", targets: [], excludes: [], continueOnError: true });
    await expect(webhookSecret.plan(state, inputs, context)).rejects.toThrow("without it");
  });

  test("is not needed before a new key redeploys the receiver", async () => {
    const { before, inputs, context } = await restored({ records });
    const after = await webhookSecret.update({ ...before, privateKey: "a refused key" }, inputs, context);
    expect([old, next]).not.toContain(after.secret);
  });

  test("is not needed before a rotation would give the receiver the secrets of the older state", async () => {
    const { before, inputs, context } = await restored({ records });
    const after = await webhookSecret.update(before, { ...inputs, rotation: { version: 2 } }, context);
    expect(after).toMatchObject({ phase: "steady", fallback: "" });
    expect([old, next]).not.toContain(after.secret);
  });

  test("is waited for by a rotation if GitHub refuses the key, since no delivery can be read", async () => {
    const { before, inputs, context, app, said } = await restored({ records });
    app.keys.length = 0;
    const due = { ...inputs, rotation: { version: 2 } };
    const after = await webhookSecret.update(before, due, { ...context, memory: new Map() });
    expect(after).toMatchObject({ phase: "steady", secret: old, fallback: "", version: before.version });
    expect(said.join()).toContain("GitHub refuses the app's key");
    expect((await webhookSecret.plan(before, due, context)).changes).toEqual([]);
  });

  test.each(["reset", "502", "rate-limit", "html"])(
    "is waited for by a rotation while reading the deliveries ends in %s",
    async (fault) => {
      const { before, inputs, context, sandbox, said } = await restored({ records });
      const due = { ...inputs, rotation: { version: 2 } };
      const mend = sandbox.intercept(({ path }) => (path.includes("/deliveries") ? fault : undefined));
      said.length = 0;
      expect((await webhookSecret.plan(before, due, context)).changes).toHaveLength(1);
      expect(said.join()).toContain("can read the app's deliveries");
      expect(await webhookSecret.update(before, due, context)).toEqual(before);

      mend();
      const after = await webhookSecret.update(before, due, context);
      expect([after.fallback, after.version]).toEqual(["", "2"]);
      expect([old, next]).not.toContain(after.secret);
    },
  );

  test("is not needed for a preview to show the renewal that takes a rotation's place", async () => {
    const { before, inputs, context } = await restored({ records });
    const { changes } = await webhookSecret.plan(before, { ...inputs, rotation: { version: 2 } }, context);
    expect(changes.map(({ text }) => text)).toEqual([expect.stringContaining("is not in state")]);
  });

  test("is not waited for on a host that lists no deliveries", async () => {
    const { access, context } = await world({ sandbox: { kind: "ghes", ghesVersion: "2.22" } });
    const inputs = { ...access, initialSecret: old };
    const before = await webhookSecret.create(inputs, context);
    const after = await webhookSecret.update(before, { ...inputs, rotation: { version: 2 } }, context);
    expect(after.phase).toBe("staged");
  });

  test("reads a delivery that GitHub dates too early because its clock is behind", async () => {
    const { state } = await restored({ records, quirks: { clockSkewMs: -300_000 } });
    expect(state.repair).toBe("renew");
  });

  test("passes over a delivery from before the secret that GitHub dates later because its clock is ahead", async () => {
    const { access, app, context, deliver, said } = await withReceiver({
      records,
      quirks: { clockSkewMs: 300_000 },
    });
    await deliver();
    app.hook.secret = next;
    const later = { ...context, now: () => Date.now() + 5000 };
    const before = await webhookSecret.create({ ...access, initialSecret: next }, later);
    expect([(await webhookSecret.read(before, later)).state, said]).toEqual([before, []]);
  });

  test("concludes nothing from a payload that JSON can write in several ways", async () => {
    const { state, before, said } = await restored({ records, payload: { title: "Füße & <b>" } });
    expect([state, said]).toEqual([before, []]);
  });
});
