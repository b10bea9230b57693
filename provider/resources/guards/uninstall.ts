import type { Owner, OwnerType } from "../../declaration/target";
import { UserError } from "../../declaration/user-error";
import { findInstallation } from "../../github/installations";
import { type Access, accessOf, clientFor, type Names } from "../shared/access";
import type { Context } from "../shared/context";
import { deleteApp } from "../shared/delete-app";
import { isUnknown } from "../shared/lifecycle";
import { type Declared, declaredOf, declaredOfSomeApp } from "./declared";
import { fateOf, requireWholeProgram } from "./leaving";
import { sameLogin } from "./records";

interface Installed extends Access {
  installationId: string;
  account: string;
}

/**
 * Whether the engine's `delete` of an installation is a wish to uninstall, and one that is safe to grant now.
 * If the app is to be deleted too, that comes first: it may be refused, and it uninstalls everywhere itself.
 */
export async function mayUninstall(state: Installed, context: Context): Promise<boolean> {
  const declared = declaredOf(state, context).filter(({ kind }) => kind === "Installation");
  if (await includes(declared, state, context)) {
    context.log(`${state.resource}: the app stays on ${state.account}, which the program still declares.`);
    return false;
  }
  const unresolved = [
    ...declared.filter(({ account, privateKey }) => isUnknown(account, privateKey)),
    ...declaredOfSomeApp(context),
  ];
  if (unresolved.some(({ kind }) => kind === "Installation")) {
    throw new UserError(
      `The app stays on ${state.account} for now: the program declares an installation that could not be resolved, and it may be this one. Mend what failed, and run \`pulumi up\` again.`,
    );
  }
  requireWholeProgram(`uninstall ${state.resource} from ${state.account}`, context);

  const { leaves, registration } = await fateOf(state, context);
  if (!leaves || !registration || registration.retainOnDelete || registration.outputs.retain) return true;
  const { name, slug, account } = registration.outputs as unknown as Names;
  await deleteApp({ ...accessOf(state), name, slug, account, retain: false }, context);
  return false;
}

/** By id, since the account may have been renamed. */
async function includes(declared: Declared[], state: Installed, context: Context): Promise<boolean> {
  if (declared.some(({ installationId }) => installationId === state.installationId)) return true;
  for (const { account, accountType, privateKey = state.privateKey, installationId } of declared) {
    if (installationId !== undefined || typeof account !== "string" || isUnknown(account, privateKey))
      continue;
    const owner: Owner | string = accountType ? { login: account, type: accountType as OwnerType } : account;
    const found = await findInstallation(clientFor({ ...state, privateKey }, context), owner);
    // A login that GitHub no longer knows, as after a rename, still names the account that it named before.
    const same = found ? found.id === state.installationId : sameLogin(account, state.account);
    if (same) return true;
  }
  return false;
}

/** Two resources for one account would each take away the repositories that only the other declares. */
export function refuseTwoSelections(
  inputs: Access & { account: string; accountType?: OwnerType; repositories: unknown },
  context: Context,
): void {
  const { account, accountType, repositories } = inputs;
  if (isUnknown(inputs.server, inputs.appId, account, repositories)) return;
  const spelled = (selection: unknown): string => [selection].flat().map(String).sort().join().toLowerCase();
  const rival = declaredOf(inputs, context).some(
    (other) =>
      other.kind === "Installation" &&
      other.installationId === undefined &&
      sameLogin(other.account, account) &&
      (other.accountType === "enterprise") === (accountType === "enterprise") &&
      !isUnknown(other.repositories) &&
      spelled(other.repositories) !== spelled(repositories),
  );
  if (!rival) return;
  throw new UserError(
    `The program installs ${inputs.resource} on ${account} twice, with different repositories. An app has one installation on an account, so declare all its repositories in one place.`,
  );
}
