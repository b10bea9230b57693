import { webhookConfig } from "../../provider/resources/webhook/webhook-config";
import { webhookSecret } from "../../provider/resources/webhook/webhook-secret";
import { CONTRARY_QUIRKS } from "../../sandbox";
import { DAY, world } from "./world";

describe.each([
  ["usual", {}],
  ["contrary", CONTRARY_QUIRKS],
])("under the %s answers", (_name, quirks) => {
  async function withHook() {
    const all = await world({ sandbox: { kind: "ghes", quirks } });
    const inputs = {
      ...all.access,
      url: all.app.hook.url,
      active: true,
      contentType: "json",
      insecureSsl: false,
      secret: "s3cret",
    };
    return { ...all, inputs, state: await webhookConfig.create(inputs, all.context) };
  }

  test.each([
    [{ url: "https://rogue.example.com/" }, "URL"],
    [{ contentType: "form" }, "content type"],
    [{ insecureSsl: true }, "TLS check"],
    [{ secret: undefined }, "secret"],
  ])("%j on GitHub is drift, and is repaired", async (edit, field) => {
    const { app, inputs, state, context } = await withHook();
    const declared = { ...app.hook };
    Object.assign(app.hook, edit);

    const read = await webhookConfig.read(state, context);
    expect(webhookConfig.plan(read.state, inputs, context).changes).toEqual([
      { apply: "automatic", text: `change the webhook's ${field}` },
    ]);
    await webhookConfig.update(read.state, inputs, context);

    expect(app.hook).toEqual(declared);
  });

  test("the masked secret and a trailing slash are no drift", async () => {
    const { app, state, context } = await withHook();
    app.hook.url += "/";
    expect(await webhookConfig.read(state, context)).toEqual({ state });
  });
});

describe("a webhook secret", () => {
  async function withSecret(extra = {}) {
    const all = await world();
    const inputs = { ...all.access, initialSecret: "first", ...extra };
    return { ...all, inputs, state: await webhookSecret.create(inputs, all.context) };
  }

  test("makes one move a run, however late the run is", async () => {
    const { inputs, context, clock, app, ...start } = await withSecret();
    const phases = [];
    let { state } = start;
    for (let run = 0; run < 4; run++) {
      clock.now += 100 * DAY;
      state = await webhookSecret.update(state, { ...inputs, suppliedSecret: "second" }, context);
      phases.push([state.phase, state.secret, state.fallback]);
    }
    expect(phases).toEqual([
      ["staged", "first", "second"],
      ["switched", "second", "first"],
      ["steady", "second", ""],
      ["steady", "second", ""],
    ]);
    // The switch belongs to WebhookConfig, which did not run here. Retiring the old secret makes sure of it.
    expect(app.hook.secret).toBe("second");
  });

  test.each(["json", "form"])(
    "stays with receivers while GitHub signs %s deliveries with it",
    async (contentType) => {
      const { inputs, state, context, clock, sandbox, app } = await withSecret();
      const hurried = { ...inputs, rotation: { version: 2, overlap: "0 days" } };
      const deliver = () => sandbox.deliver(app.id, "issues", { issue: { id: 4711, title: "Füße & <b>" } });
      clock.now = Date.now() - 5000;
      const switched = await webhookSecret.update(state, hurried, context);

      Object.assign(app.hook, { contentType, secret: "first" });
      await deliver();
      expect(await webhookSecret.update(switched, hurried, context)).toEqual(switched);
      expect(app.hook.secret).toBe("first");

      app.hook.secret = switched.secret;
      await deliver();
      expect(await webhookSecret.update(switched, hurried, context)).toMatchObject({
        phase: "steady",
        fallback: "",
      });
    },
  );

  test("that is asked for during a rotation waits for that one to end", async () => {
    const { inputs, state, context, clock } = await withSecret();
    const switched = await webhookSecret.update(
      state,
      { ...inputs, rotation: { version: 2, overlap: "0 days" } },
      context,
    );
    const asked = { ...inputs, rotation: { version: 3 } };

    expect(await webhookSecret.update(switched, asked, context)).toEqual(switched);
    clock.now += DAY;
    const steady = await webhookSecret.update(switched, asked, context);
    expect(await webhookSecret.update(steady, asked, context)).toMatchObject({
      phase: "staged",
      secret: switched.secret,
    });
  });

  test("of an adopted app is not rotated by age while it is unknown", async () => {
    const { inputs, state, context, clock, said } = await withSecret({
      initialSecret: "",
      adopted: true,
      rotation: { every: "1 day" },
    });
    clock.now += 2 * DAY;

    expect((await webhookSecret.plan(state, inputs, context)).changes).toEqual([]);
    expect(said.join()).toContain("github-app:webhookSecret");
  });
});
