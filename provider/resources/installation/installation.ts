import { isLogin, isRepositoryName } from "../../declaration/installations";
import { error, type Problem, warning } from "../../declaration/problem";
import { quote } from "../../declaration/text";
import { UserError } from "../../declaration/user-error";
import { withReader } from "../../github/installation-reader";
import { deleteInstallation, getInstallation } from "../../github/installations";
import { ofSameApp } from "../guards/succession";
import { mayUninstall, refuseTwoSelections } from "../guards/uninstall";
import { withWorkingKey } from "../guards/working-key";
import { accessOf, clientFor, evenIfUnusable, lookAt, lookWithCopy } from "../shared/access";
import { isUnknown, type Lifecycle } from "../shared/lifecycle";
import { findDeployed, isNameTaken, nameIsTaken } from "./account";
import { converge, observed } from "./converge";
import { deployedInputs, type InstallationInputs, type InstallationState, sameAccountName } from "./model";
import { plan, planCreate } from "./plan";
import { describeRenames, idsToKeep, survey } from "./survey";

const UNINSTALL_WAITS_MS = [0, 500, 1000, 2000, 4000, 8000];

/** The app on one account. */
export const installation: Lifecycle<InstallationInputs, InstallationState> = {
  idOf: ({ installationId }) => installationId,
  succession: {
    follows: (record, inputs) =>
      ofSameApp(record, inputs) &&
      typeof record.outputs.account === "string" &&
      sameAccountName(record.outputs as unknown as InstallationState, inputs),
  },

  check: (inputs) => [...checkAccount(inputs), ...checkRepositories(inputs), ...checkEnterprise(inputs)],
  admit: refuseTwoSelections,
  planCreate,
  plan,
  create: (inputs, context) => converge(undefined, inputs, context),
  update: converge,

  async read(olds, context) {
    const app = await lookWithCopy(olds, context);
    if (app === "gone") return undefined;
    if (app === "refused") return { state: olds };
    const inputs = deployedInputs(olds);
    const site = { inputs, olds, app, client: clientFor(olds, context) };
    const found = await findDeployed(site.client, olds);
    if (!found) {
      if (!(await isNameTaken(site))) return undefined;
      // Without its state, the next update would install the app on the account that took the name.
      context.warn(`${olds.resource}: ${nameIsTaken(olds).message}`);
      return { state: { ...olds, drifted: true } };
    }

    const surveyed = await withReader(site.client, (reader) => survey({ ...site, reader }, found));
    for (const text of describeRenames(olds.account, found, surveyed))
      context.warn(`${olds.resource}: ${text}`);
    const state = {
      ...olds,
      ...observed(app, found, context, olds.resource),
      repositoryIds: idsToKeep(surveyed),
      suspensionDeclared: inputs.suspended,
      drifted: surveyed.differs,
    };
    if (state.suspended === olds.suspended && !surveyed.differs) return { state };
    const { account, suspended } = state;
    const repositories = surveyed.differs ? surveyed.selection : olds.repositories;
    return { state, inputs: { ...accessOf(state), account, repositories, suspended } };
  },

  async delete(olds, context) {
    if (olds.retain || context.retainRequested) {
      return context.log(`${olds.resource}: the installation on ${olds.account} is retained.`);
    }
    const state = await withWorkingKey(olds, context);
    if ((await evenIfUnusable(state, (each) => lookAt(clientFor(each, context)))) === "gone") return;
    if (!(await mayUninstall(state, context))) return;
    const client = clientFor(state, context);
    await deleteInstallation(client, state.installationId);
    // GitHub may uninstall in the background.
    for (const wait of UNINSTALL_WAITS_MS) {
      await client.transport.sleep(wait);
      if (!(await getInstallation(client, state.installationId))) return;
    }
    throw new UserError(`GitHub is still uninstalling the app from ${state.account}. Run the command again.`);
  },
};

function checkAccount({ account }: InstallationInputs): Problem[] {
  return isLogin(account) ? [] : [error("account", 'Name the account to install on, such as "acme".')];
}

function checkRepositories({ repositories }: InstallationInputs): Problem[] {
  if (repositories === "all" || isUnknown(repositories)) return [];
  if (!Array.isArray(repositories))
    return [error("repositories", 'Must be "all" or a list of repository names.')];
  const cure = 'Give bare names, such as "api" for acme/api.';
  return repositories
    .filter((name) => !isRepositoryName(name))
    .map((name) => error("repositories", `${quote(String(name))} is no repository name. ${cure}`));
}

function checkEnterprise(inputs: InstallationInputs): Problem[] {
  return (["acceptPermissions", "liftSuspension"] as const)
    .filter((option) => inputs[option])
    .flatMap((option) => {
      if (!inputs.enterprise)
        return [error(option, "Only an enterprise's API can do this. Add enterprise: SLUG.")];
      if (inputs.token) return [];
      return [
        warning(option, "This is left to the account's owner while github-app:installationToken is not set."),
      ];
    });
}
