import type { Duration } from "../../declaration/duration";
import { messageOf, UserError } from "../../declaration/user-error";
import { instructionsOf } from "../../steps/instructions";
import { type Step, StepNotDoneError } from "../../steps/step";
import { type Consumers, freeToDelete, isDeployed } from "../guards/holders";
import {
  type Access,
  clientFor,
  identityOf,
  lookAt,
  namesOf,
  requireApp,
  whereabouts,
} from "../shared/access";
import type { Context } from "../shared/context";
import { leaveForEndOfUpdate, runEndOfUpdate } from "../shared/end-of-update";
import { keyLinks } from "../shared/key-step";
import { automatic, byStep, isUnknown, type Lifecycle } from "../shared/lifecycle";
import { timeAfter } from "../shared/rotation";
import type { RetiringKey } from "./model";
import { disableKeys, spentKeys, standingOf } from "./old-keys";

export interface KeyRetirementInputs extends Access {
  retiring: RetiringKey[];
  overlap?: Duration;
  consumers?: Consumers;
}

/** Whether a key is deleted is always GitHub's to say, so this records nothing about keys. */
export interface KeyRetirementState {
  resource: string;
  slot: string;
}

const DEFAULT_OVERLAP: Duration = "7 days";

/** The keys whose overlap is over. */
export function pastOverlap(
  { retiring, overlap = DEFAULT_OVERLAP }: Pick<KeyRetirementInputs, "retiring" | "overlap">,
  now: number,
): RetiringKey[] {
  return retiring.filter(({ retiredAt }) => now >= timeAfter(retiredAt, overlap));
}

/** Has old keys deleted once their overlap is over, at the end of an update that deployed every consumer. */
export const keyRetirement: Lifecycle<KeyRetirementInputs, KeyRetirementState> = {
  idOf: () => "key-retirement",

  async plan(state, inputs, context) {
    // A refresh compares with the inputs of the last update, which are recorded without their keys.
    if (isUnknown(inputs) || !inputs.privateKey || !inputs.retiring) return { changes: [] };
    const steps = await deletionSteps(inputs, false, context).catch((error: unknown) => {
      context.warn(`${inputs.resource}: could not ask GitHub about a retired key. ${messageOf(error)}`);
      return [];
    });
    // Nobody is told to delete a key before its consumers have been deployed.
    const waits = (): Promise<boolean> => isDeployed(pastOverlap(inputs, context.now()), context);
    if (steps.length > 0 && (context.steps.attended || (await waits()))) {
      const changes = steps.map(({ title }) => byStep(`${title}, after everything else is deployed`));
      return { changes, replace: true };
    }
    for (const step of steps) {
      context.steps.postpone(step);
      remind(inputs, step, context);
    }
    const changes = (await spentKeys(inputs, suspectsOf(inputs, context), context)).map(({ fingerprint }) =>
      automatic(`disable the key SHA256:${fingerprint} in its store, because GitHub refuses it`),
    );
    return { changes, stale: state.slot !== stateOf(inputs).slot };
  },

  async create(inputs, context) {
    const state = stateOf(inputs);
    // A first instance has no old one whose `delete` would do the work.
    await disableKeys(
      inputs,
      inputs.retiring.filter(({ refused }) => refused),
      context,
    );
    leaveForEndOfUpdate(context, state.slot, () => retire(inputs, context));
    return state;
  },

  read: async (state) => ({ state }),
  async update(_state, inputs, context) {
    await disableKeys(inputs, suspectsOf(inputs, context), context);
    return stateOf(inputs);
  },
  delete: (state, context) => runEndOfUpdate(context, state.slot),
};

/** The keys that may have been deleted. Within its overlap a key is not asked about, unless a refresh found it so. */
function suspectsOf(inputs: KeyRetirementInputs, context: Context): RetiringKey[] {
  const due = pastOverlap(inputs, context.now());
  return inputs.retiring.filter((key) => key.refused || due.includes(key));
}

function stateOf(inputs: KeyRetirementInputs): KeyRetirementState {
  return { resource: inputs.resource, slot: `keys ${identityOf(inputs)}` };
}

async function retire(inputs: KeyRetirementInputs, context: Context): Promise<void> {
  for (const step of await deletionSteps(inputs, true, context)) {
    try {
      context.log(`${inputs.resource}: GitHub now refuses the key SHA256:${await context.steps.run(step)}.`);
    } catch (error) {
      if (!(error instanceof StepNotDoneError)) throw error;
      remind(inputs, step, context);
    }
  }
  await disableKeys(inputs, suspectsOf(inputs, context), context);
}

function remind({ resource }: Access, step: Step<string>, context: Context): void {
  context.warn(
    `${resource}: a retired key still works, although its overlap is over.\n${instructionsOf(step)}`,
  );
}

/** A step for each key whose overlap is over, that GitHub still accepts, and that no consumer holds. */
async function deletionSteps(
  inputs: KeyRetirementInputs,
  atEnd: boolean,
  context: Context,
): Promise<Step<string>[]> {
  const live: RetiringKey[] = [];
  for (const key of pastOverlap(inputs, context.now())) {
    if ((await standingOf(inputs, key, context)) === "accepted") live.push(key);
  }
  const free = await freeToDelete(live, { ...inputs, atEnd }, context);
  return Promise.all(free.map((key) => deletionStep(inputs, key, context)));
}

async function deletionStep(inputs: Access, key: RetiringKey, context: Context): Promise<Step<string>> {
  const current = clientFor(inputs, context);
  const old = clientFor({ ...inputs, privateKey: key.privateKey }, context);
  // The old key must not go while it is the only one that works.
  const where = whereabouts(inputs, namesOf(await requireApp(current)));
  return {
    task: {
      kind: "delete-key",
      settingsUrl: where.pages.general,
      fingerprint: key.fingerprint,
      sha1: key.sha1Fingerprint,
    },
    subject: where.subject,
    title: `Delete the old key SHA256:${key.fingerprint}`,
    links: keyLinks(inputs, where),
    instructions: [
      "This stack no longer hands the key out. If another stack or a copy made by hand still uses it, update that first.",
      `Find the key with this fingerprint (an old GHES shows it as ${key.sha1Fingerprint}) and click "Delete".`,
    ],
    async poll() {
      if ((await lookAt(current)) === "refused") {
        throw new UserError(
          "The key in use was deleted, not the old one. Run `pulumi up --refresh` now to replace it.",
        );
      }
      return (await lookAt(old)) === "refused" ? key.fingerprint : undefined;
    },
  };
}
