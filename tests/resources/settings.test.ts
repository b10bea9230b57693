import { HalfDoneError } from "../../provider/resources/shared/lifecycle";
import { settings } from "../../provider/resources/settings/settings";
import { Person } from "../../sandbox";
import { until } from "../support/until";
import { world } from "./world";

const manifest = { name: "Bot", default_permissions: { contents: "read" } };

async function managed(options?: object) {
  const all = await world(options);
  const inputs = { ...all.access, manifest, retain: true };
  return { ...all, inputs, state: await settings.create(inputs, all.context) };
}

test.each([
  ["a removed permission", { default_permissions: {} }, "step"],
  ["a raised level", { default_permissions: { contents: "write" } }, "approval"],
  ["a setup URL", { setup_url: "https://example.com/setup" }, "step"],
  ["a declared metadata: read", { default_permissions: { metadata: "read", contents: "read" } }, undefined],
  ["the defaults spelled out", { public: false, default_events: [], callback_urls: [] }, undefined],
])("%s is labelled by how it is applied", async (_name, edit, apply) => {
  const { inputs, state } = await managed();
  const { changes } = settings.plan(state, { ...inputs, manifest: { ...manifest, ...edit } });
  expect([...new Set(changes.map((change) => change.apply))]).toEqual(apply ? [apply] : []);
});

test("a step that is done wrongly says what is still missing, and goes on waiting", async () => {
  let note;
  async function onStep(step, visitor) {
    await new Person().editPermissions(step.task.settingsUrl, {
      permissions: { contents: "write", issues: "write" },
      events: [],
    });
    note = await until(async () => (await visitor.steps())[0].note);
    await visitor.perform(step);
  }
  const { inputs, state, context, app } = await managed({ visitor: { onStep } });

  await settings.update(
    state,
    { ...inputs, manifest: { default_permissions: { contents: "write" } } },
    context,
  );

  expect(note).toContain("Issues: Read and write -> No access");
  expect(app.permissions).toEqual({ contents: "write", metadata: "read" });
});

test("a person's word does not stand in for what GitHub can show", async () => {
  async function onStep(step, visitor) {
    await visitor.press(step, "confirm");
    await visitor.press(step, "cancel");
  }
  const { inputs, state, context } = await managed({ visitor: { onStep } });
  const edited = { ...manifest, description: "New.", setup_url: "https://example.com/setup" };

  await expect(settings.update(state, { ...inputs, manifest: edited }, context)).rejects.toThrow("cancelled");
});

test("what was confirmed before a later step was abandoned is not asked for again", async () => {
  const onStep = (step, visitor) =>
    step.task.kind === "set-visibility" ? visitor.perform(step) : visitor.press(step, "cancel");
  const { inputs, state, context } = await managed({ visitor: { onStep } });
  const edited = { ...inputs, manifest: { ...manifest, public: true, name: "Next" } };

  const error = await settings.update(state, edited, context).catch((failure) => failure);

  expect(error).toBeInstanceOf(HalfDoneError);
  expect(error.state).toMatchObject({ manifest, evidence: { public: "confirmed" } });
  expect(settings.plan(error.state, edited).changes).toEqual([
    { apply: "step", text: expect.stringContaining("Bot -> Next") },
  ]);
});
