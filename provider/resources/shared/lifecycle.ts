import type { Apply } from "../../declaration/change";
import type { Problem } from "../../declaration/problem";
import { messageOf, UserError } from "../../declaration/user-error";
import type { Context } from "./context";
import type { StackRecord } from "./engine-run";

/**
 * What one kind of resource does, as plain functions of plain values.
 * In `check` and `plan` any input may still be unknown: ask `isUnknown` before using one.
 */
export interface Lifecycle<Inputs, State> {
  check?(inputs: Inputs, isNew: boolean): Problem[];
  /** Refuses inputs that clash with what the program has declared so far. */
  admit?(inputs: Inputs, context: Context, isNew: boolean): void;
  /** What creating the resource takes, where that is worth a line in the preview. It may refuse, too. */
  planCreate?(inputs: Inputs, context: Context): PlannedChange[] | Promise<PlannedChange[]>;
  /** What follows from the inputs of the last update, which `plan` does not get. It may refuse, too. */
  planAgainst?(olds: Inputs, inputs: Inputs, context: Context): Promise<PlannedChange[]>;
  /** The inputs that the calls below need. The engine records only these, and hands only these on. */
  recorded?(inputs: Inputs): Inputs;
  succession?: Succession<Inputs, State>;
  plan(state: State, inputs: Inputs, context: Context): Plan | Promise<Plan>;
  create(inputs: Inputs, context: Context): Promise<State>;
  /** Undefined when the resource is gone. `inputs` makes a preview show drift as old and new values. */
  read(state: State, context: Context): Promise<{ state: State; inputs?: Inputs } | undefined>;
  update(state: State, inputs: Inputs, context: Context): Promise<State>;
  delete(state: State, context: Context): Promise<void>;
  idOf(state: State): string;
}

/**
 * How a resource goes on from its predecessor. A replaced or renamed resource reaches the provider as a bare
 * `create`, which would start again from the app's first key and secret.
 */
export interface Succession<Inputs, State> {
  /** Whether `record`, a resource of the same kind on the same host, stands for the same thing. */
  follows(record: StackRecord, inputs: Inputs): boolean;
  /** Starting afresh would lose something, so a predecessor that cannot be read stops the run. */
  required?: boolean;
  /** The state that `update` then starts from, if it is not the predecessor's as it stands. */
  inherit?(state: State, inputs: Inputs): State;
}

export interface PlannedChange {
  apply: Apply;
  text: string;
}

export interface Plan {
  changes: PlannedChange[];
  /** State must take in a new input, such as another key, even if nothing changes on GitHub. */
  stale?: boolean;
  replace?: boolean;
}

export const automatic = (text: string): PlannedChange => ({ apply: "automatic", text });
export const byStep = (text: string): PlannedChange => ({ apply: "step", text });

/** Fails the run but saves `state`. The next `up` goes on from there as an update. */
export class HalfDoneError<State> extends UserError {
  constructor(
    cause: unknown,
    readonly state: State,
  ) {
    super(messageOf(cause), { cause });
  }
}

/** What the engine puts in place of a value that a preview cannot know yet. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** Whether any of the values, or any part of one, is not known yet. */
export function isUnknown(...values: unknown[]): boolean {
  return JSON.stringify(values).includes(UNKNOWN);
}
