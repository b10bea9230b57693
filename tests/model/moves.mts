// A move is a change or two, and then a Pulumi command that may go wrong. These are fast-check's commands.
import * as fc from "fast-check";
import { CHANGES } from "./changes.mts";
import { requireConvergence, runSafely } from "./rules.mts";
import type { Manner } from "./stack.mts";
import type { World } from "./world.mts";

/** API requests fail from the one with the number `from` on, `count` of them, before or after they take effect. */
interface Outage {
  fault: string;
  phase: "before" | "after";
  from: number;
  count: number;
}

interface Attempt extends Manner {
  command: "up" | "refresh" | "destroy";
  serviceFails?: boolean;
  /** How many requests the key store answers before it is sealed. */
  sealedAfter?: number;
  outage?: Outage;
}

const KINDS = [
  "Installation",
  "Settings",
  "Registration",
  "PrivateKey",
  "KeyRetirement",
  "WebhookSecret",
  "WebhookConfig",
];
const everyOf = (kind: string) => [`**:${kind}::**`];
const rarely = <T,>(value: fc.Arbitrary<T>, oneIn: number) =>
  fc.oneof(
    { withCrossShrink: true },
    { weight: oneIn - 1, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: value },
  );
const flag = (oneIn: number) => rarely(fc.constant(true), oneIn);

export const attempts: fc.Arbitrary<Attempt> = fc.record({
  command: fc.constantFrom("up", "up", "up", "up", "up", "up", "up", "up", "refresh", "destroy"),
  refresh: flag(3),
  unattended: flag(6),
  patience: rarely(fc.nat(1), 8),
  serviceFails: flag(7),
  sealedAfter: rarely(fc.nat(12), 8),
  continueOnError: flag(5),
  replace: rarely(fc.constantFrom(...KINDS.map(everyOf)), 6),
  exclude: rarely(fc.constant(everyOf("Service")), 12),
  target: rarely(fc.constantFrom(...KINDS.map(everyOf)), 12),
  backwards: flag(2),
  outage: rarely(
    fc.record({
      fault: fc.constantFrom("502", "reset", "html", "rate-limit"),
      phase: fc.constantFrom("before", "after"),
      from: fc.nat(9),
      count: fc.constantFrom(1, 4, Infinity),
    }),
    5,
  ),
});

export class Move {
  readonly changes: [string, number][];
  readonly attempt: Attempt;

  constructor(changes: [string, number][], attempt: Attempt) {
    this.changes = changes;
    // A destroy that a person completes would end the story.
    const { command, unattended, refresh } = attempt;
    this.attempt = command === "destroy" ? { command, unattended, refresh, patience: 0 } : attempt;
  }

  check = () => true;

  async run(_model: object, world: World) {
    const { sandbox, history, stack } = world;
    world.clock.now += 60_000;
    for (const [name, pick] of this.changes) await CHANGES[name](world, pick);
    history.declarations.push(structuredClone(world.declaration));
    if (world.app?.hook.active) await sandbox.deliver(world.app.id, "push", {});

    const { command, outage, ...manner } = this.attempt;
    const mend = outage && breakRequests(sandbox, outage);
    await runSafely(world, command, manner).finally(mend);

    // The next move goes on from where this one stopped, once there is an app to go on with.
    const started = history.states.length > 0 || stack.outputsOf("Registration");
    const undo = started && world.checkpoint();
    await requireConvergence(world);
    if (undo) undo();
    history.states.push(stack.state);
  }

  toString() {
    const { command, ...manner } = this.attempt;
    const given = Object.entries(manner).filter(([, value]) => value !== undefined);
    const spelled = (value: unknown) =>
      typeof value === "object" && !Array.isArray(value) ? Object.entries(value).flat().join(" ") : value;
    const flags = given.map(([name, value]) => (value === true ? name : `${name}: ${spelled(value)}`));
    const changes = this.changes.map(([name, pick]) => (pick ? `${name} #${pick}` : name));
    return [...changes, flags.length > 0 ? `${command} (${flags.join(", ")})` : command].join("; ");
  }
}

function breakRequests(sandbox, { fault, phase, from, count }: Outage) {
  let seen = 0;
  return sandbox.intercept((request) => {
    if (request.phase !== phase) return undefined;
    const number = seen++;
    return number >= from && number < from + count ? fault : undefined;
  });
}

const change = fc.tuple(fc.constantFrom(...Object.keys(CHANGES)), fc.nat(3));

export const moves = fc
  .tuple(fc.array(change, { maxLength: 2 }), attempts)
  .map(([changes, attempt]) => new Move(changes, attempt));
