import type { Change } from "../../declaration/change";
import { type FormWords, inFormWords } from "../../declaration/form-words";
import type { Manifest } from "../../declaration/manifest";
import { type App, ownerOf } from "../../github/app";
import { describeChange } from "../../steps/instructions";
import { type Step, type Task, TryAgainError } from "../../steps/step";
import { type Common, namesOf, whereabouts } from "../shared/access";
import type { DeclaredOwner } from "../shared/checks";
import { changesTo, isHidden, needsTransfer, observe } from "./observe";

/** An app on its way to a declaration. */
export interface Editing extends Common {
  app: App;
  /** The settings as last observed or confirmed. */
  current: Manifest;
  declared: Manifest;
  owner?: DeclaredOwner;
  look(): Promise<App>;
}

export interface Edit {
  step: Step<App>;
  /** The changes that only the person's word can vouch for. */
  confirms: Change[];
}

type Page = FormWords["page"];

/** What is left to do, in order. A rename and a transfer come last, since they move the app's pages. */
export function editsFor(editing: Editing): Edit[] {
  const pages: Page[] = ["permissions", "advanced", "general"];
  const edits = pages.flatMap((page) => pageEdit(editing, page) ?? []);
  const { owner, app } = editing;
  return owner && needsTransfer(owner, ownerOf(app)) ? [...edits, transfer(editing, owner)] : edits;
}

function pageEdit(editing: Editing, page: Page): Edit | undefined {
  const { app, current, declared } = editing;
  const onPage = (settings: Manifest): Change[] =>
    changesTo(declared, settings).filter((change) => inFormWords(change).page === page);
  const changes = onPage(current);
  if (changes.length === 0) return undefined;

  const confirms = changes.filter(isHidden);
  const provable = (all: Change[]): string[] =>
    all.filter((change) => !isHidden(change)).map((change) => describeChange(inFormWords(change)));
  let confirmed = false;

  async function poll(): Promise<App | undefined> {
    const now = await editing.look();
    const left = provable(onPage(observe(now, current, declared)));
    if (left.length === 0) return confirmed || confirms.length === 0 ? now : undefined;
    if (!confirmed && left.join() === provable(changes).join()) return undefined;
    throw new TryAgainError(["GitHub does not have these yet:", ...left].join("\n"));
  }

  function confirm(): Promise<App | undefined> {
    confirmed = true;
    return poll();
  }

  const { subject, pages } = whereabouts(editing, namesOf(app));
  const { title, instructions } = WORDS[page](changes);
  const mustConfirm = confirms.length > 0;
  return {
    confirms,
    step: {
      task: taskOf(page, pages.general, declared, changes),
      subject,
      title,
      links: [{ label: "Open it on GitHub", url: pages[page] }],
      instructions: mustConfirm ? [...instructions, CONFIRM] : instructions,
      changes: changes.map(inFormWords),
      poll,
      actions: mustConfirm ? [{ id: "confirm", label: "I have saved this on GitHub", run: confirm }] : [],
    },
  };
}

export const CONFIRM = "GitHub's API does not show this, so confirm it on the step's page.";
const SAVE = 'Set the fields as listed, and click "Save changes".';

const WORDS: Record<Page, (changes: Change[]) => { title: string; instructions: string[] }> = {
  general: () => ({ title: "Change the app's settings", instructions: [SAVE] }),
  advanced: ([change]) => ({
    title: `Make the app ${change?.to ? "public" : "private"}`,
    instructions: [
      change?.to
        ? 'Click "Make public".'
        : 'Click "Make private". GitHub refuses while another account has the app installed.',
    ],
  }),
  permissions: (changes) => ({
    title: "Change the app's permissions and events",
    instructions: changes.some(({ apply }) => apply === "approval")
      ? [SAVE, "Each account that has installed the app keeps the old permissions until it approves the new."]
      : [SAVE],
  }),
};

function taskOf(page: Page, settingsUrl: string, declared: Manifest, changes: Change[]): Task {
  if (page === "advanced") return { kind: "set-visibility", settingsUrl, public: declared.public ?? false };
  if (page === "permissions") {
    const { default_permissions: permissions = {}, default_events: events = [] } = declared;
    return { kind: "edit-permissions", settingsUrl, permissions, events };
  }
  const { name = "", description = "", url = "", callback_urls = [], setup_url = "" } = declared;
  const form: [path: string, field: string, value: string | string[] | boolean][] = [
    ["name", "name", name],
    ["description", "description", description],
    ["url", "url", url],
    ["callback_urls", "callbackUrls", callback_urls],
    ["setup_url", "setupUrl", setup_url],
    ["setup_on_update", "setupOnUpdate", declared.setup_on_update ?? false],
    ["request_oauth_on_install", "requestOauthOnInstall", declared.request_oauth_on_install ?? false],
  ];
  const changed = form.filter(([path]) => changes.some((change) => change.path === path));
  const fields = Object.fromEntries(changed.map(([, field, value]) => [field, value]));
  return { kind: "edit-general", settingsUrl, fields };
}

function transfer(editing: Editing, owner: DeclaredOwner): Edit {
  const { subject, pages } = whereabouts(editing, namesOf(editing.app));
  const { login, type = "organization" } = owner;
  return {
    confirms: [],
    step: {
      task: { kind: "transfer", settingsUrl: pages.general, owner: { login, type } },
      subject,
      title: `Transfer the app to ${login}`,
      links: [{ label: "Open its advanced settings", url: pages.advanced }],
      instructions: [`Click "Transfer ownership" and name ${login}, whose owner may have to accept.`],
      alternative: `To leave the app where it is, set github-app:owner to ${ownerOf(editing.app).login}.`,
      async poll() {
        const now = await editing.look();
        return needsTransfer(owner, ownerOf(now)) ? undefined : now;
      },
    },
  };
}
