import { listErrors } from "../declaration/problem";
import { UserError } from "../declaration/user-error";
import { isFromProgram, noteChecked, noteDeclared, noteGone } from "../resources/guards/declared";
import { noteMove, noteTakenOver } from "../resources/guards/moving";
import { enforcePolicy } from "../resources/guards/policy";
import { refuseToDrop } from "../resources/guards/second-app";
import { findPredecessor, noteMade, requireSuccessor } from "../resources/guards/succession";
import { type Access, type Common, hostOf } from "../resources/shared/access";
import type { Context } from "../resources/shared/context";
import {
  HalfDoneError,
  isUnknown,
  type Lifecycle,
  type Plan,
  type PlannedChange,
} from "../resources/shared/lifecycle";
import { isRepeat, withoutStack } from "./errors";
import { withHandles, withKeys } from "./key-handles";
import { configure, type ConfigureRequest, contextOf } from "./provider-process";
import { open, plain, type Properties, sealed } from "./state-format";

export type Named = Pick<Access, "resource"> & Partial<Access>;

/** The calls that Pulumi's dynamic provider host makes. */
export interface DynamicProvider {
  configure(request: ConfigureRequest): Promise<void>;
  check(
    olds: Properties,
    news: Properties,
  ): Promise<{ inputs?: Properties; failures: { property: string; reason: string }[] }>;
  diff(id: string, olds: Properties, news: Properties): Promise<{ changes: boolean; replaces: string[] }>;
  create(inputs: Properties): Promise<{ id: string; outs: Properties }>;
  read(id: string, olds: Properties): Promise<{ id?: string; props?: Properties; inputs?: Properties }>;
  update(id: string, olds: Properties, news: Properties): Promise<{ outs: Properties }>;
  delete(id: string, olds: Properties): Promise<void>;
}

/** Gives a lifecycle the shape that the engine calls, and the rules that hold for all of them. */
export function dynamicProvider<Inputs extends Named, State extends Named>(
  kind: string,
  lifecycle: Lifecycle<Inputs, State>,
  contextFor: (resource: string) => Context = contextOf,
  native = false,
): DynamicProvider {
  const inputsOf = ({ __provider, policy, ...inputs }: Properties, outputs?: Properties): Inputs =>
    withKeys(inputs, outputs) as Inputs;
  const context = ({ resource }: Properties): Context => contextFor(String(resource));

  function announce(properties: Properties, changes: PlannedChange[]): void {
    for (const { apply, text } of changes)
      context(properties).log(`[${apply}] ${properties.resource}: ${text}`);
  }

  /** The state and inputs of the resource whose place a new one takes, if there is one. */
  async function inherited(news: Properties): Promise<{ state: State; olds: Inputs } | undefined> {
    const { succession } = lifecycle;
    const inputs = inputsOf(news);
    if (!succession || !inputs.server) return undefined;
    const located = { ...inputs, server: inputs.server };
    const record = await findPredecessor<Inputs & Common>({ kind, ...succession }, located, context(news));
    if (!record) return undefined;
    const state = open<State>(record.outputs);
    return { state: succession.inherit?.(state, inputs) ?? state, olds: record.inputs as Inputs };
  }

  async function planNew(news: Properties): Promise<PlannedChange[]> {
    const predecessor = await inherited(news);
    if (!predecessor) return (await lifecycle.planCreate?.(inputsOf(news), context(news))) ?? [];
    const { state, olds } = predecessor;
    noteDeclared(kind, state, context(news));
    const against = (await lifecycle.planAgainst?.(olds, inputsOf(news), context(news))) ?? [];
    return [...against, ...(await lifecycle.plan(state, inputsOf(news), context(news))).changes];
  }

  async function saving(news: Properties, work: () => Promise<State>): Promise<State> {
    try {
      const state = await work();
      noteDeclared(kind, state, context(news));
      return state;
    } catch (error) {
      if (!(error instanceof HalfDoneError)) throw error;
      const state = error.state as State;
      // With these three fields the engine records the resource and then fails the run.
      throw Object.assign(new Error(error.message), {
        id: lifecycle.idOf(state),
        properties: { ...sealed(state), __provider: news.__provider },
        reasons: [error.message],
      });
    }
  }

  return {
    configure,

    async check(olds, news) {
      const isNew = !("resource" in olds);
      // A failure that names a property makes the engine print that input, which may be a secret.
      const failure = (reason: string) => ({ failures: [{ property: "", reason }] });
      try {
        const { server } = news as Partial<Access>;
        if (server && !isUnknown(server)) hostOf({ server });
        noteMove(olds, news, context(news));
        noteChecked(kind, inputsOf(news), context(news));
        const problems = lifecycle.check?.(inputsOf(news), isNew) ?? [];
        const errors = listErrors(problems, (text) => context(news).warn(`${news.resource}: ${text}`));
        if (errors) return failure(`the declaration needs mending:${errors}`);
        await enforcePolicy(kind, olds, news, context(news));
        lifecycle.admit?.(inputsOf(news), context(news), isNew);
        const planned = isNew
          ? planNew(news)
          : lifecycle.planAgainst?.(olds as Inputs, inputsOf(news), context(news));
        announce(news, (await planned) ?? []);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return failure(error.message);
      }
      const recorded = (lifecycle.recorded?.(news as Inputs) ?? news) as Properties;
      return { inputs: withHandles(recorded), failures: [] };
    },

    diff: (_id, olds, news) =>
      withoutStack(async () => {
        const [state, inputs] = [open<State>(olds), inputsOf(news, olds)];
        refuseAnotherApp(state, inputs);
        const declared = isFromProgram(kind, news, context(news));
        // Before an update, what a refresh finds against the last inputs may not be what will happen.
        const early = !declared && context(news).run?.command()?.operation === "update";
        let plan: Plan;
        try {
          plan = await lifecycle.plan(state, inputs, context(news));
        } catch (error) {
          // The update refuses in its turn. To refuse now would keep out of state what the refresh has read.
          if (!early || !(error instanceof UserError)) throw error;
          plan = { changes: [], stale: true };
        }
        const { changes, stale = false, replace = false } = plan;
        if (!early) announce(news, changes);
        if (declared && !replace) noteDeclared(kind, state, context(news));
        const renamed = state.resource !== inputs.resource;
        return { changes: changes.length > 0 || stale || renamed, replaces: replace ? ["id"] : [] };
      }),

    async create(news) {
      const state = await saving(news, async () => {
        const olds = (await inherited(news))?.state;
        const inputs = inputsOf(news);
        return olds ? lifecycle.update(olds, inputs, context(news)) : lifecycle.create(inputs, context(news));
      });
      noteMade(kind, state, context(news));
      return { id: lifecycle.idOf(state), outs: sealed(state) };
    },

    read: (id, olds) =>
      withoutStack(async () => {
        try {
          const found = await lifecycle.read(open<State>(olds), context(olds));
          if (!found && kind === "Registration") noteGone(id, context(olds));
          if (!found) return {};
          const { state, inputs } = found;
          return {
            id: lifecycle.idOf(state),
            props: sealed(state),
            inputs: inputs && withHandles(plain(inputs)),
          };
        } catch (error) {
          // The refresh fails already, and a resource that could not be read keeps its state either way.
          if (isRepeat(error, context(olds))) return { id, props: olds };
          throw error;
        }
      }),

    async update(_id, olds, news) {
      const work = (): Promise<State> =>
        lifecycle.update(open<State>(olds), inputsOf(news, olds), context(news));
      return { outs: sealed(await saving(news, work)) };
    },

    delete: (_id, olds) =>
      withoutStack(async () => {
        const state = open<State>(olds);
        await noteTakenOver(state, native, context(olds));
        await refuseToDrop(state, context(olds));
        if (lifecycle.succession) requireSuccessor(kind, state, context(olds));
        await lifecycle.delete(state, context(olds));
      }),
  };
}

function refuseAnotherApp(state: Named, { server, appId }: Named): void {
  if (!state.server || !server || isUnknown(server)) return;
  const [before, after] = [hostOf({ server: state.server }).web, hostOf({ server }).web];
  const otherId = appId !== undefined && !isUnknown(appId) && appId !== state.appId;
  if (before === after && !otherId) return;
  throw new UserError(
    `${state.resource} is app ${state.appId} on ${before}, and cannot become ${otherId ? `app ${appId}` : "an app"} on ${after}. An app is never replaced, because its keys and installations cannot move. Undo the change, and deploy the other app in a stack of its own or under another resource name.`,
  );
}
