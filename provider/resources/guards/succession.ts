import { UserError } from "../../declaration/user-error";
import { type Access, type Common, identityOf } from "../shared/access";
import type { Context } from "../shared/context";
import { hiddenBy, type StackRecord } from "../shared/engine-run";
import { isUnknown, type Succession } from "../shared/lifecycle";
import { isGone } from "./declared";
import { appIdOf, isOnHost } from "./records";

/** For the resources of which an app has one. */
export function ofSameApp(record: StackRecord, { appId }: { appId?: string }): boolean {
  return appIdOf(record) === appId;
}

const madeKey = (kind: string, app: Pick<Access, "server" | "appId">): string =>
  `made ${kind} ${identityOf(app)}`;

export function noteMade(kind: string, { server, appId }: Partial<Access>, context: Context): void {
  if (server && appId !== undefined) context.memory.set(madeKey(kind, { server, appId }), true);
}

/** Under some flags the engine deletes a resource even if the one that takes its place was never made. */
export function requireSuccessor(kind: string, state: Partial<Access>, context: Context): void {
  const { server, appId } = state;
  const flag = hiddenBy(context.run?.command());
  if (!flag || !server || appId === undefined || context.memory.has(madeKey(kind, { server, appId }))) return;
  throw new UserError(
    `The ${kind} of ${state.resource} stays in state, because ${flag} can hide a resource that is to take its place. Run \`pulumi up\` without ${flag}.`,
  );
}

/** The record, with its secrets, of the resource in this stack whose place a new one takes. */
export async function findPredecessor<Inputs extends Common>(
  { kind, follows, required }: { kind: string } & Pick<Succession<Inputs, unknown>, "follows" | "required">,
  inputs: Inputs,
  context: Context,
): Promise<StackRecord | undefined> {
  if (isUnknown(inputs.server)) return undefined;
  const among = (records: StackRecord[] | undefined): StackRecord | undefined =>
    records?.find(
      (record) =>
        record.kind === kind &&
        isOnHost(record, inputs) &&
        !isGone(appIdOf(record), context) &&
        follows(record, inputs),
    );
  const sealed = among(await context.run?.records());
  if (!sealed) return undefined;
  const opened = await context.run?.records({ secrets: true });
  if (opened || !required) return among(opened);
  throw new UserError(
    `${inputs.resource} takes the place of ${sealed.urn}, whose credentials could not be read from state. If it was renamed, give it the old name in \`aliases\`. Otherwise leave out --replace, or set PULUMI_CONFIG_PASSPHRASE so that \`pulumi stack export --show-secrets\` needs no prompt.`,
  );
}
