// A small Pulumi engine in memory. It calls providers in the order that pkg/resource/deploy does: each resource is
// checked and compared as it is registered, a replacement is created first, and every delete comes last.
import { type Goal, type Program, runProgram } from "./monitor.mts";
import { marked, opened } from "./secrets.mts";

export interface Resource extends Goal {
  id?: string;
  outputs?: Record<string, unknown>;
  /** An old instance that awaits deletion. */
  delete?: boolean;
  /** Saved by a call that failed, so the next `up` updates it whatever `diff` says. */
  halfDone?: boolean;
}

export interface Flags {
  preview?: boolean;
  continueOnError?: boolean;
  /** URNs or patterns, as for the flags of these names. */
  replace?: string[];
  exclude?: string[];
  target?: string[];
  /** Takes the steps that the real engine runs side by side from last to first. */
  backwards?: boolean;
}

export const kindOf = ({ type }: Goal) => type.split(":").at(-1);
const needs = ({ parent, dependencies }: Goal) => [parent, ...dependencies];
const matches = (patterns: string[] = [], { urn }: Goal) =>
  patterns.some((pattern) => {
    const spelled = pattern.replace(
      /\*\*?|\W/g,
      (part) => ({ "**": ".*", "*": "[^:]*" })[part] ?? `\\${part}`,
    );
    return new RegExp(`^${spelled}$`).test(urn);
  });

/** One Pulumi command. */
export class Deployment {
  /** Such as `update Settings`, in the order done. */
  readonly changes: string[] = [];
  /** The kinds of the resources that a refresh found changed or gone. */
  readonly drifted: string[] = [];
  readonly errors: Error[] = [];
  readonly stacks: string[] = [];
  #olds: Resource[];
  readonly #news: Resource[] = [];
  readonly #skipped = new Set<string>();
  /** What failed resources depend on, which `--continue-on-error` does not delete. */
  readonly #spared = new Set<Resource>();
  /** New resources that `--target` or `--exclude` leaves out. */
  readonly #unmade = new Set<string>();
  /** The former URN of each resource that this run found by an alias. */
  readonly #formerly = new Map<string, string>();
  #stopped = false;
  readonly #providerFor;
  readonly #flags: Flags;

  constructor(state: Resource[], providerFor: (resource: Goal) => object, flags: Flags = {}) {
    this.#olds = state.map((resource) => ({ ...resource }));
    this.#providerFor = providerFor;
    this.#flags = flags;
  }

  /** The checkpoint as it stands. */
  get state(): Resource[] {
    return [...this.#news, ...this.#olds];
  }

  async refresh() {
    for (const old of this.#inOrder(this.#olds.filter(({ custom }) => custom))) {
      try {
        const { id, props, inputs } = await this.#call(old, "read", old.id, old.outputs);
        const stub = { __provider: old.inputs.__provider };
        if (!id) {
          this.drifted.push(kindOf(old));
          this.#forget(old);
          continue;
        }
        const outputs = marked({ ...props, ...stub }, old.outputs, old.secretOutputs);
        // The engine shows drift by comparing what it read with the inputs of the last update.
        if ((await this.#call(old, "diff", id, outputs, old.inputs)).changes) this.drifted.push(kindOf(old));
        Object.assign(old, {
          id,
          outputs,
          inputs: inputs ? marked({ ...inputs, ...stub }, old.inputs) : old.inputs,
        });
      } catch (error) {
        this.#stop(error);
      }
    }
  }

  /** Resolves to the stack's outputs, unless the run failed. */
  async up(program: Program) {
    if (this.#stopped) return undefined;
    const before = [...this.#olds];
    const deploy = async (wave: Goal[]) => {
      const steps = [];
      for (const goal of wave) steps.push(await this.#plan(goal, before));
      const outcomes = new Map();
      for (const step of this.#inOrder(steps)) outcomes.set(step, await step?.());
      return steps.map((step) => outcomes.get(step));
    };
    const outputs = await runProgram(program, Boolean(this.#flags.preview), deploy).catch((error) =>
      this.#stop(error),
    );
    await this.#deleteAll(this.#olds.filter((old) => old.delete || !this.#skipped.has(old.urn)));
    return this.errors.length === 0 ? outputs : undefined;
  }

  destroy() {
    return this.#deleteAll(this.#olds);
  }

  /** Decides what to do with a resource, and returns the step that does it. */
  async #plan(goal: Goal, before: Resource[]) {
    if (this.#stopped) return undefined;
    const urns = [goal.urn, ...goal.aliases, inheritedAlias(goal, this.#formerly.get(goal.parent))];
    const old = this.#olds.find((each) => !each.delete && urns.includes(each.urn));
    if (old && old.urn !== goal.urn) this.#rename(old.urn, goal.urn);
    // No provider hears of a resource that waits for a failed one.
    if (needs(goal).some((urn) => this.#skipped.has(urn))) return void this.#skipped.add(goal.urn);
    let operation;
    try {
      operation = await this.#operationFor(goal, old);
    } catch (error) {
      // Even --continue-on-error stops at a failed check or diff.
      return this.#stop(error);
    }
    if (operation === "exclude") {
      if (!old) this.#unmade.add(goal.urn);
      return async () => (old ? this.#record(old, old) : {});
    }
    if (operation === "same") return async () => this.#record({ ...old, ...goal }, old);
    return () => this.#apply(operation, goal, old).catch((error) => this.#fail(error, old ?? goal, before));
  }

  async #operationFor(goal: Goal, old?: Resource) {
    if (!goal.custom) return "same";
    if (this.#isLeftOut(goal)) return "exclude";
    const unmade = goal.dependencies.find((urn) => this.#unmade.has(urn));
    if (unmade) throw new Error(`${goal.urn} depends on ${unmade}, which this run leaves out.`);
    const forced = matches(this.#flags.replace, goal);
    await this.#check(goal, old && !forced ? old.inputs : {});
    if (!old) return "create";
    if (forced) return "replace";
    const { changes, replaces = [] } = await this.#call(goal, "diff", old.id, old.outputs, goal.inputs);
    if (replaces.length === 0) return changes || old.halfDone ? "update" : "same";
    await this.#check(goal, {});
    return "replace";
  }

  async #check(goal: Goal, olds: object) {
    const { failures = [], inputs } = await this.#call(goal, "check", olds, goal.given);
    if (failures.length > 0) throw new Error(failures[0].reason);
    if (inputs) goal.inputs = marked({ ...inputs, __provider: goal.given.__provider }, goal.given);
  }

  #isLeftOut(resource: Goal) {
    const { exclude, target = [] } = this.#flags;
    return matches(exclude, resource) || (target.length > 0 && !matches(target, resource));
  }

  async #apply(operation: string, goal: Goal, old?: Resource) {
    this.changes.push(`${operation} ${kindOf(goal)}`);
    const save = (made: Partial<Resource>) => {
      if (operation === "replace") old.delete = true;
      const outputs = marked(
        { ...made.outputs, __provider: goal.inputs.__provider },
        goal.inputs,
        goal.secretOutputs,
      );
      return this.#record({ ...goal, ...made, outputs }, operation === "update" ? old : undefined);
    };
    if (this.#flags.preview) return save({ id: operation === "update" ? old.id : undefined, outputs: {} });
    try {
      const { id = old.id, outs } = await (operation === "update"
        ? this.#call(goal, "update", old.id, old.outputs, goal.inputs)
        : this.#call(goal, "create", goal.inputs));
      return save({ id, outputs: outs });
    } catch (error) {
      if (error.id) save({ id: error.id, outputs: error.properties, halfDone: true });
      throw error;
    }
  }

  /** Dependents go first. An old instance goes even if it was replaced in an earlier run. */
  async #deleteAll(condemned: Resource[]) {
    const graph = [...this.#olds];
    const stranded = condemned.find(
      (each) =>
        this.#isLeftOut(each) &&
        dependenciesOf(each, graph).some(
          (needed) => condemned.includes(needed) && !needed.delete && !this.#isLeftOut(needed),
        ),
    );
    if (stranded)
      this.#stop(new Error(`${stranded.urn} would have to be deleted too, and this run leaves it out.`));
    for (let left = condemned.filter((each) => !this.#isLeftOut(each)); left.length > 0 && !this.#stopped;) {
      const needed = new Set(left.flatMap((each) => dependenciesOf(each, graph)));
      for (const old of this.#inOrder(left.filter((each) => !needed.has(each)))) {
        if (this.#spared.has(old)) continue;
        if (old.custom) this.changes.push(`delete ${kindOf(old)}`);
        try {
          if (old.protect && !old.delete) throw new Error(`${old.urn} is protected.`);
          if (old.custom && !old.retainOnDelete && !this.#flags.preview)
            await this.#call(old, "delete", old.id, old.outputs);
          this.#olds = this.#olds.filter((each) => each !== old);
        } catch (error) {
          this.#fail(error, old, graph);
        }
      }
      left = left.filter((each) => needed.has(each));
    }
  }

  #stop(error: Error) {
    this.errors.push(error);
    this.#stopped = true;
    return undefined;
  }

  #fail(error: Error, resource: Resource, graph: Resource[]) {
    this.errors.push(error);
    this.#stopped ||= !this.#flags.continueOnError;
    this.#skipped.add(resource.urn);
    const reached = new Set(dependenciesOf(resource, graph));
    for (const each of reached) {
      this.#spared.add(each);
      for (const next of dependenciesOf(each, graph)) reached.add(next);
    }
    return undefined;
  }

  #record({ given, ...resource }: Resource, inPlaceOf?: Resource) {
    this.#olds = this.#olds.filter((old) => old !== inPlaceOf);
    this.#news.push(resource);
    return resource;
  }

  #rename(from: string, to: string) {
    this.#formerly.set(to, from);
    const renamed = (urn: string) => (urn === from ? to : urn);
    for (const old of this.#olds) {
      const { urn, parent, dependencies } = old;
      Object.assign(old, {
        urn: renamed(urn),
        parent: renamed(parent),
        dependencies: dependencies.map(renamed),
      });
    }
  }

  #forget(gone: Resource) {
    this.#olds = this.#olds.filter((old) => old !== gone);
    if (this.#olds.some(({ urn }) => urn === gone.urn)) return;
    for (const old of this.#olds) old.dependencies = old.dependencies.filter((urn) => urn !== gone.urn);
  }

  /** Arguments and results are copied, as the wire between the engine and a provider does. */
  async #call(resource: Goal, method: string, ...args: unknown[]) {
    try {
      return opened((await this.#providerFor(resource)[method](...opened(args))) ?? {});
    } catch (error) {
      // Pulumi's host prints these errors with their stack.
      if (method !== "create" && method !== "update") this.stacks.push(error.stack);
      throw error;
    }
  }

  #inOrder<T>(steps: T[]) {
    return this.#flags.backwards ? steps.toReversed() : steps;
  }
}

/** A child whose name starts with its parent's follows that to the parent's former name, at any depth. */
function inheritedAlias({ urn, parent }: Goal, formerParent?: string) {
  if (!formerParent) return undefined;
  const [name, now, before] = [urn, parent, formerParent].map((each) => each.split("::").at(-1));
  return name.startsWith(now) ? urn.slice(0, -name.length) + before + name.slice(now.length) : undefined;
}

/** Of several instances with one URN, a resource depends on the last that comes before it. */
function dependenciesOf(resource: Resource, graph: Resource[]) {
  const earlier = graph.slice(0, Math.max(graph.indexOf(resource), 0));
  return needs(resource).flatMap((urn) => earlier.findLast((each) => each.urn === urn) ?? []);
}
