import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { Webhooks } from "@octokit/webhooks";
import { CONTRARY_QUIRKS, Person } from "../../sandbox";
import { serve } from "../github/mock-host";
import { daysFromNow, deployed, MANIFEST, programOf } from "../support/engine";

const program = programOf("", `new Consumer("service", { secrets: bot.webhookSecrets, env: bot.env });`);
const onDay = (days: number, options = {}) => ({ ...options, unattended: true, env: daysFromNow(days) });

/** Delivers steadily to a receiver that accepts the secrets which the consumer was last deployed with. */
async function deliverInLoop({ sandbox, project, app }) {
  const receiver = createServer(async (request, response) => {
    const [secret, ...additionalSecrets] = project.deployed().secrets;
    const {
      "x-github-delivery": id,
      "x-github-event": name,
      "x-hub-signature-256": signature,
    } = request.headers;
    const received = new Webhooks({ secret, additionalSecrets }).verifyAndReceive({
      id,
      name,
      signature,
      payload: await text(request),
    });
    response
      .writeHead(
        await received.then(
          () => 200,
          () => 401,
        ),
      )
      .end();
  });
  sandbox.tunnel(MANIFEST.hook_attributes.url, `http://127.0.0.1:${await serve(receiver)}`);

  const codes: number[] = [];
  const signedWith = new Set();
  let running = true;
  const loop = (async () => {
    for (; running; await delay(20)) {
      signedWith.add(app.hook.secret);
      codes.push((await sandbox.deliver(app.id, "push", {})).statusCode);
    }
  })();
  return async () => {
    running = false;
    await loop;
    expect(codes.length).toBeGreaterThan(20);
    return { rejected: codes.filter((code) => code !== 200).length, secrets: signedWith.size };
  };
}

test.each([
  ["usual", {}],
  ["contrary", CONTRARY_QUIRKS],
])(
  "a webhook secret rotates by age with no rejected delivery, under the %s answers",
  async (_name, quirks) => {
    const config = { webhookSecretRotation: { every: "30 days" } };
    const world = await deployed({ program, config, sandbox: { kind: "ghes", quirks } });
    const { project, stack, app } = world;
    const old = app.hook.secret;
    const stop = await deliverInLoop(world);

    await stack.up(onDay(31));
    const [, next] = project.deployed().secrets;
    expect([app.hook.secret, project.deployed().secrets]).toEqual([old, [old, next]]);
    await stack.up(onDay(31.5), "--expect-no-changes");

    await stack.up(onDay(33));
    expect([app.hook.secret, project.deployed().secrets]).toEqual([next, [next, old]]);

    await stack.up(onDay(35));
    expect([app.hook.secret, project.deployed().secrets]).toEqual([next, [next]]);
    expect(app.hook).toMatchObject({ url: MANIFEST.hook_attributes.url, contentType: "json" });

    expect(await stop()).toEqual({ rejected: 0, secrets: 2 });
    await stack.expectSettled(onDay(35));
    await stack.expectHidden([old, next]);
  },
);

test("on demand with no overlap, GitHub switches only once the receiver is deployed", async () => {
  const world = await deployed({ program });
  const { project, stack, app } = world;
  const old = app.hook.secret;
  const stop = await deliverInLoop(world);
  stack.configure({ webhookSecretRotation: { version: 2, overlap: "0 days" } });

  project.write("service.broken", "");
  await stack.up({ fails: true });
  expect(app.hook.secret).toBe(old);
  await stack.up({ fails: true });
  expect(app.hook.secret).toBe(old);

  rmSync(project.file("service.broken"));
  await stack.up({ unattended: true });
  await stack.up({ unattended: true });
  expect(project.deployed().secrets).toEqual([app.hook.secret]);
  await delay(100);
  expect(await stop()).toEqual({ rejected: 0, secrets: 2 });
  await stack.expectSettled();
});

test("a supplied client secret is verified before it is published", async () => {
  const { project, stack, outputs } = await deployed({ program });

  await stack.setSecret("clientSecret", "0".repeat(40));
  expect((await stack.up({ fails: true })).output).toContain("GitHub refuses the client secret");
  expect(project.deployed().env).toEqual(outputs.env);

  const secret = await new Person().newClientSecret(outputs.settingsUrl);
  await stack.setSecret("clientSecret", secret);
  await stack.up({ unattended: true });
  expect(project.deployed().env).toEqual({ ...outputs.env, GITHUB_CLIENT_SECRET: secret });
  await stack.expectSettled();
  await stack.expectHidden([secret]);
});
