import { rmSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { CONTRARY_QUIRKS, Person } from "../../sandbox";
import { deployed, WITH_CONSUMER } from "../support/model";
import { deliverInLoop, program, secretRotatesByAge } from "./shared/secret-by-age";

test("a webhook secret rotates by age with no rejected delivery, under the contrary answers", async () => {
  await secretRotatesByAge(deployed, CONTRARY_QUIRKS);
});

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

test("a refresh that finds the secret lost is saved, although the update after it is refused", async () => {
  const { sandbox, stack, app } = await deployed({ program: WITH_CONSUMER });
  app.hook.secret = "a secret that nobody else has";
  // Only a delivery from a later second than the secret is evidence.
  await delay(2100);
  await sandbox.deliver(app.id, "push", {});

  const { output } = await stack.up({ fails: true }, "--refresh", "--continue-on-error");

  expect(output).toContain("cannot mend that under --continue-on-error");
  expect((await stack.state()).WebhookSecret.repair).toBe("renew");
});
