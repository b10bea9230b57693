import { listErrors } from "../declaration/problem";
import { messageOf, UserError } from "../declaration/user-error";
import { type Access, hostOf } from "../resources/shared/access";
import type { Context } from "../resources/shared/context";
import { HalfDoneError, isUnknown, type Lifecycle, type PlannedChange } from "../resources/shared/lifecycle";
import { configure, type ConfigureRequest, contextOf } from "./provider-process";
import { open, plain, type Properties, sealed } from "./state-format";

type Named = Pick<Access, "resource"> & Partial<Access>;

/** The calls that Pulumi's dynamic provider host makes. */
export interface DynamicProvider {
  configure(request: ConfigureRequest): Promise<void>;
  check(olds: Properties, news: Properties): Promise<{ failures: { property: string; reason: string }[] }>;
  diff(id: string, olds: Properties, news: Properties): Promise<{ changes: boolean; replaces: string[] }>;
  create(inputs: Properties): Promise<{ id: string; outs: Properties }>;
  read(id: string, olds: Properties): Promise<{ id?: string; props?: Properties; inputs?: Properties }>;
  update(id: string, olds: Properties, news: Properties): Promise<{ outs: Properties }>;
  delete(id: string, olds: Properties): Promise<void>;
}

/** Gives a lifecycle the shape that the engine calls, and the rules that hold for all of them. */
export function dynamicProvider<Inputs extends Named, State extends Named>(
  lifecycle: Lifecycle<Inputs, State>,
): DynamicProvider {
  const inputsOf = ({ __provider, ...inputs }: Properties): Inputs => inputs as Inputs;
  const context = ({ resource }: Properties): Context => contextOf(String(resource));

  function announce(properties: Properties, changes: PlannedChange[]): void {
    for (const { apply, text } of changes)
      context(properties).log(`[${apply}] ${properties.resource}: ${text}`);
  }

  async function saving(news: Properties, work: () => Promise<State>): Promise<State> {
    try {
      return await work();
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
        const problems = lifecycle.check?.(inputsOf(news), isNew) ?? [];
        const errors = listErrors(problems, (text) => context(news).warn(`${news.resource}: ${text}`));
        if (errors) return failure(`the declaration needs mending:${errors}`);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return failure(error.message);
      }
      if (isNew) announce(news, lifecycle.planCreate?.(inputsOf(news)) ?? []);
      return { failures: [] };
    },

    diff: (_id, olds, news) =>
      withoutStack(async () => {
        const [state, inputs] = [open<State>(olds), inputsOf(news)];
        refuseAnotherApp(state, inputs);
        const {
          changes,
          stale = false,
          replace = false,
        } = await lifecycle.plan(state, inputs, context(news));
        announce(news, changes);
        const renamed = state.resource !== inputs.resource;
        return { changes: changes.length > 0 || stale || renamed, replaces: replace ? ["id"] : [] };
      }),

    async create(news) {
      const state = await saving(news, () => lifecycle.create(inputsOf(news), context(news)));
      return { id: lifecycle.idOf(state), outs: sealed(state) };
    },

    read: (_id, olds) =>
      withoutStack(async () => {
        const found = await lifecycle.read(open<State>(olds), context(olds));
        if (!found) return {};
        const { state, inputs } = found;
        return { id: lifecycle.idOf(state), props: sealed(state), inputs: inputs && plain(inputs) };
      }),

    async update(_id, olds, news) {
      const work = (): Promise<State> => lifecycle.update(open<State>(olds), inputsOf(news), context(news));
      return { outs: sealed(await saving(news, work)) };
    },

    delete: (_id, olds) => withoutStack(() => lifecycle.delete(open<State>(olds), context(olds))),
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

/** The host prints `${error}: ${error.stack}` for these calls, and then the engine prints the message. */
async function withoutStack<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const quiet = {
      toString: () => "pulumi-github-app",
      stack: "stopped, for the reason given in the error",
    };
    throw Object.assign(new Error(messageOf(error)), quiet);
  }
}
