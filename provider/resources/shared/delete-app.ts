import { UserError } from "../../declaration/user-error";
import { declaredOf } from "../guards/declared";
import { fateOf, requireWholeProgram } from "../guards/leaving";
import {
  type Access,
  clientFor,
  evenIfUnusable,
  identityOf,
  lookAt,
  type Names,
  namesOf,
  stillWorks,
  whereabouts,
} from "./access";
import type { Context } from "./context";
import { appListLink, lastNames } from "./last-names";
import { isUnknown } from "./lifecycle";

type Leaving = Access & Names & { retain: boolean };

/**
 * Has the person delete the app, unless it is retained, gone already, or not what this run is taking away.
 * Every resource that holds something irreplaceable calls this before it leaves state, so whichever the engine
 * destroys first asks, and an abandoned destroy loses nothing. Resolves to whether the stack still has the app.
 */
export async function deleteApp(state: Leaving, context: Context): Promise<{ stays: boolean }> {
  if (state.retain || context.retainRequested) {
    context.log(`${state.resource}: the app is retained, so it stays on GitHub with its keys.`);
    return { stays: false };
  }
  if (!(await fateOf(state, context)).leaves) return { stays: true };
  requireWholeProgram(`have the app ${state.name} deleted`, context);
  // Resources that are deleted side by side share one step.
  const key = `deletion ${identityOf(state)}`;
  if (!context.memory.has(key)) {
    const asking = evenIfUnusable(state, (each) => askForDeletion(each, context));
    context.memory.set(
      key,
      asking.finally(() => context.memory.delete(key)),
    );
  }
  await context.memory.get(key);
  return { stays: false };
}

/** `deleteApp` for the resource whose state may hold the only key that works. */
export async function deleteAppOrKeepKey(state: Leaving, context: Context): Promise<void> {
  if (!(await deleteApp(state, context)).stays) return;
  for (const privateKey of new Set(declaredOf(state, context).map((each) => each.privateKey))) {
    if (privateKey && !isUnknown(privateKey) && (await stillWorks({ ...state, privateKey }, context))) return;
  }
  if (!(await stillWorks(state, context))) return;
  throw new UserError(
    `The stack keeps the app ${state.name}, and this resource holds its only working key. Declare the PrivateKey again, or destroy the whole app. To drop the key all the same, run the command with PULUMI_GITHUB_APP_RETAIN=true.`,
  );
}

async function askForDeletion(state: Leaving, context: Context): Promise<void> {
  const client = clientFor(state, context);
  const seen = await lookAt(client);
  if (seen === "gone") return;

  const unsure = seen === "refused";
  const names = unsure ? await lastNames(state, context) : namesOf(seen);
  const { subject, name, pages } = whereabouts(state, names);
  await context.steps.run({
    task: { kind: "delete-app", settingsUrl: pages.general },
    subject,
    title: "Delete the app",
    links: [
      { label: "Open its advanced settings", url: pages.advanced },
      ...(unsure ? [appListLink({ ...state, ...names })] : []),
    ],
    instructions: [
      ...(unsure
        ? [`Check that this is App ID ${state.appId}. No key works, so a rename would have gone unseen.`]
        : []),
      'Click "Delete GitHub App". This uninstalls it everywhere and cannot be undone.',
      `Type its name, ${name}, to confirm.`,
    ],
    alternative:
      "To retain the app, run the same command with PULUMI_GITHUB_APP_RETAIN=true, or deploy github-app:retainOnDestroy first. State still holds the app and its key, and `pulumi up` brings the stack back.",
    // GitHub answers 404 for a deleted app whatever the key, so even a dead key proves it.
    poll: async () => (await lookAt(client)) === "gone" || undefined,
  });
}
