import type { Change } from "../../declaration/change";
import { defined } from "../../declaration/values";
import { describeChange } from "../../steps/instructions";
import { TRANSFER_WARNING } from "../../steps/task-words";
import { refuseHeldElsewhere } from "../guards/other-stacks";
import { ofSameApp } from "../guards/succession";
import { accessChanged, lookWithCopy, namesOf } from "../shared/access";
import { checkDeclaration } from "../shared/checks";
import type { Context } from "../shared/context";
import { deleteApp } from "../shared/delete-app";
import {
  automatic,
  byStep,
  isUnknown,
  type Lifecycle,
  type Plan,
  type PlannedChange,
} from "../shared/lifecycle";
import { converge } from "./converge";
import { formChange } from "./edit-steps";
import { inactiveWebhook } from "./events";
import {
  changesDue,
  currentOf,
  differences,
  type Evidence,
  inputsOf,
  secretKeysOf,
  type SettingsInputs,
  type SettingsState,
} from "./model";
import { changesTo, HIDDEN_KEYS, observe } from "./observe";
import { accountOf, historyAfter, type KnownOwner, needsTransfer, remarksOn } from "./owner";

export { currentOf, type Evidence, type Revision, type SettingsInputs, type SettingsState } from "./model";

/** Name, description, URLs, permissions, events and owner: their drift, and the steps that change them. */
export const settings: Lifecycle<SettingsInputs, SettingsState> = {
  idOf: ({ appId }) => appId,
  succession: { follows: ofSameApp },
  planCreate: (inputs, context) => refuseHeldElsewhere("Settings", inputs, context).then(() => []),

  check: (inputs) =>
    checkDeclaration(inputs, ["hook_attributes.url", ...(inputs.manifest.url ? [] : ["url"])]),

  plan(state, inputs, context) {
    const known = { ...state.account, id: state.accountId };
    if (isUnknown(inputs.owner) || !needsTransfer(inputs.owner, known, state)) return planFor(state, inputs);
    return planForNewOwner(state, inputs, known, context);
  },

  create(inputs, context) {
    const registered = inputs.registered?.url ? inputs.registered : undefined;
    const basis: Evidence = registered ? "registered" : "assumed";
    const evidence = Object.fromEntries([
      ...["name", "description", "url", "default_permissions", "default_events"].map((key) => [
        key,
        "verified",
      ]),
      ...[...HIDDEN_KEYS, "hidden_events"].map((key) => [key, basis]),
    ]);
    return converge({ known: registered ?? inputs.manifest, evidence }, inputs, context);
  },

  async read(olds, context) {
    const seen = await lookWithCopy(olds, context);
    if (seen === "gone") return undefined;
    if (seen === "refused") return { state: olds };
    const current = observe(seen, currentOf(olds), olds.manifest);
    const state = defined({
      ...olds,
      ...namesOf(seen),
      actual: differences(olds.manifest, current),
      accountId: seen.owner.id,
      ...historyAfter(olds.owner, accountOf(seen), olds),
      eventsWait: olds.eventsWait && (await inactiveWebhook(olds, context)) ? true : undefined,
    });
    for (const remark of needsTransfer(olds.owner, accountOf(seen), olds)
      ? []
      : remarksOn(olds, state.account))
      context.warn(`${olds.resource}: ${remark}`);
    const unchanged = changesTo(currentOf(olds), current).length === 0;
    return unchanged ? { state } : { state, inputs: { ...inputsOf(olds), manifest: current } };
  },

  update: (olds, inputs, context) =>
    converge({ known: currentOf(olds), evidence: olds.evidence, olds }, inputs, context),

  async delete(state, context) {
    if (!state.retain) await deleteApp(state, context);
  },
};

/** A new name for the owner is a transfer only if GitHub does not have that name for it already. */
async function planForNewOwner(
  state: SettingsState,
  inputs: SettingsInputs,
  known: KnownOwner,
  context: Context,
): Promise<Plan> {
  const seen = await lookWithCopy(state, context).catch(() => undefined);
  const account = typeof seen === "object" ? accountOf(seen) : known;
  if (!needsTransfer(inputs.owner, account, state)) return { ...planFor(state, inputs), stale: true };
  const to =
    inputs.owner?.type === "enterprise" ? `the enterprise ${inputs.owner.login}` : inputs.owner?.login;
  return planFor(state, inputs, [
    byStep(`transfer the app from ${account.login} to ${to}. ${TRANSFER_WARNING}`),
  ]);
}

function planFor(state: SettingsState, inputs: SettingsInputs, transfer: PlannedChange[] = []): Plan {
  if (typeof inputs.manifest === "string") return { changes: [], stale: true };
  const stale =
    accessChanged(state, inputs) ||
    state.retain !== inputs.retain ||
    state.revision?.file !== inputs.revision?.file ||
    state.owner?.login !== inputs.owner?.login;

  const eventsWait = state.eventsWait && inputs.webhookUrl === undefined;
  const due = changesDue(inputs.manifest, currentOf(state), { ...state, eventsWait });
  const changes = [...due.map((change) => planned(change, secretKeysOf(state, inputs))), ...transfer];
  if (changes.length === 0 && inputs.revision && inputs.revision.id !== state.revision?.id) {
    changes.push(automatic(`record revision ${inputs.revision.id}, which changes nothing on this host`));
  }
  // A change that GitHub has already, as seen by a refresh, must still become the applied declaration.
  const applied = isUnknown(inputs.manifest) || changesTo(inputs.manifest, state.manifest).length === 0;
  return { changes, stale: stale || !applied };
}

function planned(change: Change, secretKeys: string[]): PlannedChange {
  const words = formChange(change, secretKeys);
  if (isUnknown(change.to))
    return byStep(`${words.section} > ${words.label}, if its value turns out to differ`);
  const suffix = change.apply === "approval" ? " (a step, then each installation approves it)" : "";
  return { apply: change.apply, text: describeChange(words) + suffix };
}
