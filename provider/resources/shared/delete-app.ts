import { type Access, clientFor, lookAt, type Names, namesOf, whereabouts } from "./access";
import type { Context } from "./context";

/**
 * Has the person delete the app, unless it is retained or gone already.
 * Every resource that holds something irreplaceable calls this before it leaves state, so whichever the engine
 * destroys first asks, and an abandoned destroy loses nothing.
 */
export async function deleteApp(
  state: Access & Names & { retain: boolean },
  context: Context,
): Promise<void> {
  if (state.retain || context.retainRequested) {
    return context.log(`${state.resource}: the app is retained, so it stays on GitHub with its keys.`);
  }
  const client = clientFor(state, context);
  const seen = await lookAt(client);
  if (seen === "gone") return;

  const { subject, name, pages } = whereabouts(state, seen === "refused" ? state : namesOf(seen));
  await context.steps.run({
    task: { kind: "delete-app", settingsUrl: pages.general },
    subject,
    title: "Delete the app",
    links: [{ label: "Open its advanced settings", url: pages.advanced }],
    instructions: [
      'Click "Delete GitHub App". This uninstalls it everywhere and cannot be undone.',
      `Type its name, ${name}, to confirm.`,
    ],
    alternative:
      "To retain the app, run the same command with PULUMI_GITHUB_APP_RETAIN=true, or deploy github-app:retainOnDestroy first. State still holds the app and its key, and `pulumi up` brings the stack back.",
    // GitHub answers 404 for a deleted app whatever the key, so even a dead key proves it.
    poll: async () => (await lookAt(client)) === "gone" || undefined,
  });
}
