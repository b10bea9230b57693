import { UserError } from "../../declaration/user-error";
import type { TokenAuth } from "../../github/api";
import { installOnOrganization, setOrganizationRepositories } from "../../github/enterprise-installations";
import { ApiError } from "../../github/errors";
import { addRepository, getRepository, removeRepository } from "../../github/installation-repositories";
import {
  findInstallation,
  getInstallation,
  type Installation,
  listInstallationRepositories,
  unsuspendInstallation,
} from "../../github/installations";
import { namesOf, whereabouts } from "../shared/access";
import {
  accountOf,
  canSelectByApi,
  describeSelection,
  hasRepositoryAccess,
  sameSelection,
  type Selection,
  selectionOf,
  type Site,
  without,
} from "./model";

export async function install(site: Site): Promise<Installation> {
  const { inputs, client, app, context } = site;
  const { account, repositories, enterprise, token } = inputs;
  const selects = hasRepositoryAccess(app) && inputs.accountType !== "enterprise";
  if (selects) requireRepositories(site);

  if (enterprise && token && app.client_id) {
    const { id } = await installOnOrganization(authOf(site, token), {
      enterprise,
      organization: account,
      clientId: app.client_id,
      repositories: selects ? repositories : "none",
    });
    return reread(site, id);
  }

  const { subject, pages } = whereabouts(inputs, namesOf(app));
  return context.steps.run({
    task: { kind: "install", account, repositories },
    subject,
    title: `Install the app on ${account}`,
    links: [{ label: "Open the install page", url: pages.install }],
    instructions: [
      `Choose ${account}. Only its owner can install, and a private app installs only on the account that owns it.`,
      selects ? `Choose ${inFormWords(repositories)}, and click "Install".` : 'Click "Install".',
    ],
    poll: () => findInstallation(client, accountOf(inputs)),
  });
}

export async function selectRepositories(
  site: Site,
  found: Installation,
  from: Selection,
): Promise<Installation> {
  const { inputs, app, context } = site;
  const { account, repositories } = inputs;
  requireRepositories(site);
  if (found.suspended_at) {
    throw new UserError(
      `GitHub does not show the repositories of the suspended installation on ${account}, so a change cannot be verified. Deploy it with suspended: false, and suspend it again afterwards.`,
    );
  }

  async function poll(): Promise<Installation | undefined> {
    const now = await reread(site, found.id);
    return sameSelection(await selectionOf(site, now, repositories), repositories) ? now : undefined;
  }

  if (inputs.token && canSelectByApi(inputs, from)) {
    await selectByApi(site, authOf(site, inputs.token), found);
    const now = await poll();
    if (now) return now;
    throw new UserError(
      `GitHub took the change of repositories on ${account} but does not show it yet. Run the command again.`,
    );
  }
  const [before, after] = [describeSelection(from), describeSelection(repositories)];
  return context.steps.run({
    task: { kind: "select-repositories", repositories },
    subject: whereabouts(inputs, namesOf(app)).subject,
    title: `Change the app's repositories on ${account}`,
    links: [{ label: "Open the installation", url: found.html_url }],
    instructions: [`Choose ${inFormWords(repositories)}, and click "Save".`],
    changes: [{ section: account, label: "Repository access", from: before, to: after }],
    poll,
  });
}

async function selectByApi({ inputs, client }: Site, auth: TokenAuth, found: Installation): Promise<void> {
  const { account, repositories, enterprise } = inputs;
  if (enterprise) {
    const installation = { enterprise, organization: account, installationId: found.id };
    return setOrganizationRepositories(auth, { ...installation, repositories });
  }
  const wanted = repositories === "all" ? [] : repositories;
  const current = await listInstallationRepositories(client, found.id);
  const names = current.map(({ name }) => name);
  // Adding comes first, because GitHub refuses to remove the last repository.
  for (const name of without(wanted, names)) {
    const repository = await getRepository(auth, account, name);
    if (!repository) {
      throw new UserError(
        `${account}/${name} does not exist, or the installation token cannot see it. Check both.`,
      );
    }
    await addRepository(auth, found.id, repository.id);
  }
  const unwanted = new Set(without(names, wanted));
  for (const { id } of current.filter(({ name }) => unwanted.has(name)))
    await removeRepository(auth, found.id, id);
}

/** Only the side that suspended can unsuspend. How GitHub refuses the other side is not documented. */
export async function unsuspend(site: Site, found: Installation): Promise<Installation> {
  const { inputs, client, app, context } = site;
  await unsuspendInstallation(client, found.id).catch((error: unknown) => {
    if (!(error instanceof ApiError && error.status < 500)) throw error;
  });
  async function poll(): Promise<Installation | undefined> {
    const now = await reread(site, found.id);
    return now.suspended_at ? undefined : now;
  }
  return (
    (await poll()) ??
    context.steps.run({
      task: { kind: "unsuspend" },
      subject: whereabouts(inputs, namesOf(app)).subject,
      title: `Unsuspend the app on ${inputs.account}`,
      links: [{ label: "Open the installation", url: found.html_url }],
      instructions: [
        `An owner of ${inputs.account} suspended the app, so one of them must click "Unsuspend".`,
      ],
      alternative: "To leave it so, declare suspended: true.",
      poll,
    })
  );
}

function requireRepositories({ inputs }: Site): void {
  if (inputs.repositories.length > 0) return;
  throw new UserError(
    `This app has repository permissions, so its installation on ${inputs.account} needs a repository. Name one, or choose "all".`,
  );
}

async function reread({ client, inputs }: Site, id: string): Promise<Installation> {
  const found = await getInstallation(client, id);
  if (found) return found;
  throw new UserError(
    `GitHub does not show the installation on ${inputs.account}. Run \`pulumi up --refresh\`.`,
  );
}

function authOf({ client }: Site, token: string): TokenAuth {
  return { host: client.host, transport: client.transport, token };
}

function inFormWords(selection: Selection): string {
  return selection === "all" ? '"All repositories"' : `"Only select repositories": ${selection.join(", ")}`;
}
