import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { recoveryFileOf, registration } from "../../provider/resources/registration/registration";
import { serve } from "../github/mock-host";
import { world } from "./world";

async function registering(options?: object) {
  const all = await world(options);
  const { resource, server } = all.access;
  const inputs = {
    resource,
    server,
    recoveryKey: "project/dev/bot",
    manifest: { name: "New", url: "https://example.com" },
  };
  return { ...all, inputs, file: recoveryFileOf(inputs, all.context) };
}

test("the recovery file holds the credentials until a later call sees them in state", async () => {
  const { inputs, context, file, sandbox } = await registering();
  const state = await registration.create(inputs, context);
  expect(file.read().conversion.pem).toBe(state.privateKey);

  expect(await registration.create(inputs, context)).toEqual(state);
  expect(sandbox.apps()).toHaveLength(2);
  registration.plan({ ...state, appId: "1" }, inputs, context);
  expect(file.read()).toBeDefined();
  registration.plan(state, inputs, context);
  expect(file.read()).toBeUndefined();
});

test("a saved app that was deleted since is registered again", async () => {
  const { inputs, context, sandbox } = await registering();
  const first = await registration.create(inputs, context);
  sandbox.apps().pop();

  expect((await registration.create(inputs, context)).appId).not.toBe(first.appId);
});

test("a saved code that GitHub no longer knows has the person look before registering again", async () => {
  const asked = [];
  const onStep = (step, visitor) =>
    asked.push(step.task.kind) === 1 ? visitor.press(step, "none") : visitor.perform(step);
  const { inputs, context, file } = await registering({ visitor: { onStep } });
  file.write({ name: "New", code: "f00d" });

  expect(await registration.create(inputs, context)).toMatchObject({ name: "New" });
  expect(asked).toEqual(["recover", "register"]);
});

test.each([
  ["damaged", '{"format":1,"reply":"-----BEGIN', "cannot be read"],
  ["from a newer release", '{"format":2}', "Upgrade the package"],
])("a recovery file that is %s is reported and left alone", async (_name, content, message) => {
  const { inputs, context, file } = await registering();
  writeFileSync(file.path, content);

  await expect(registration.create(inputs, context)).rejects.toThrow(message);
  file.release("1");
  expect(readFileSync(file.path, "utf8")).toBe(content);
});

test("nobody is asked to register if no spare copy could be kept", async () => {
  const { inputs, context, sandbox } = await registering();
  const blocker = path.join(context.folders.recovery, "file");
  writeFileSync(blocker, "");
  context.folders.recovery = path.join(blocker, "below");

  await expect(registration.create(inputs, context)).rejects.toThrow("PULUMI_GITHUB_APP_RECOVERY_DIR");
  expect(sandbox.apps()).toHaveLength(1);
});

test.each([
  ["a web server's page", "text/html", "<h1>Not Found</h1>"],
  ["a gateway's JSON", "application/json", '{"message":"Not Found"}'],
])("a 404 that is %s does not let the app go", async (_name, type, body) => {
  const { access, context } = await world();
  const proxy = createServer((_request, reply) => reply.writeHead(404, { "content-type": type }).end(body));
  const state = {
    ...access,
    recoveryKey: "key",
    server: { host: `http://127.0.0.1:${await serve(proxy)}` },
  };

  await expect(registration.read(state, context)).rejects.toThrow("404");
  await expect(registration.delete(state, context)).rejects.toThrow("404");
});
