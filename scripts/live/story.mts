import { heading } from "../engine/show-run.mts";
import {
  askAboutDeletedKey,
  askAboutInstallation,
  askAboutNewApp,
  askAboutWebhook,
  asApp,
  askAboutInactiveWebhook,
} from "./questions.mts";
import type { Declared, Trial } from "./trial.mts";

/** The life of an app through the real engine, with questions to GitHub at each stage. */
export async function walkThrough(trial: Trial): Promise<void> {
  let declared: Declared = { permissions: {} };
  function next(title: string, change: Partial<Declared>): ReturnType<Trial["deploy"]> {
    heading(title);
    declared = { ...declared, ...change };
    return trial.deploy(declared);
  }

  await trial.pulumi("stack", "init", "live");
  const first = await next(`Register ${trial.name}`, {});
  await askAboutNewApp(trial, first);
  await askAboutWebhook(trial, first);

  const webhook = { url: "https://example.com/second" };
  const installed = await next("Add read access to deployments, move the webhook, and install", {
    permissions: { deployments: "read" },
    webhook,
    installed: true,
  });
  const token = await askAboutInstallation(trial, installed);

  const rotated = await next("Rotate the key, and delete the old one", { keyVersion: 2 });
  await askAboutDeletedKey(trial, first, token);

  heading("Refresh, which must find no drift");
  await trial.pulumi("up", "--yes", "--skip-preview", "--refresh");
  await trial.pulumi("preview", "--refresh", "--expect-no-changes");

  await next("Switch the webhook off", { webhook: { ...webhook, active: false } });
  await askAboutInactiveWebhook(trial, rotated);

  const call = await asApp(trial, rotated);
  heading("Delete the app");
  await trial.pulumi("destroy", "--yes", "--skip-preview");
  await trial.note("What does a deleted app get?", async () => (await call("GET", "/app")).summary);
  await trial.note("Did the steps name GitHub's fields and buttons rightly?", () =>
    trial.ask(
      "Type any field or button that a step named wrongly, or yes if all were right.",
      async () => "nobody looked",
    ),
  );
}
