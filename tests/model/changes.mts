// What can happen between two Pulumi commands. Each change gets a small number, which picks among its variants.
import { hasConfigKey, sandboxes } from "./product.mts";
import { named, settingsUrl, type World } from "./world.mts";

type Change = (world: World, pick: number) => unknown;

const DAY = 86_400_000;
const one = <T,>(choices: T[], pick: number) => choices[pick % choices.length];
const PERMISSIONS = [
  { permissions: { contents: "write" }, events: ["push"] },
  { permissions: { contents: "read", issues: "write" }, events: ["push", "issues"] },
  { permissions: { contents: "read" }, events: [] },
];
const [SIGN_IN, WELCOME] = ["https://example.com/sign-in", "https://example.com/welcome"];

const accountOf = ({ accounts }: World, { account }) => accounts.find(({ id }) => id === account.id);
const selection = ({ repositories }, pick: number) =>
  one(["all", repositories.slice(0, 1).map(named), repositories.slice(1).map(named)], pick);

function onInstallation(change: (installation, world: World, pick: number) => unknown): Change {
  return (world, pick) => {
    const installation = one(world.declaration.installations, pick);
    return installation && change(installation, world, pick);
  };
}

function rotate(key: "keyRotation" | "webhookSecretRotation"): Change {
  return ({ declaration }, pick) => {
    const { version = 1 } = declaration[key];
    Object.assign(declaration[key], { version: version + 1, overlap: one(["0 days", "1 day"], pick) });
  };
}

/** Gives the program today's name of every account and repository. */
export function followRenames({ accounts, declaration }: World) {
  const all = accounts.flatMap((account) => [account, ...account.repositories]);
  const spelled = declaration.installations.flatMap(({ account, repositories }) =>
    repositories === "all" ? [account] : [account, ...repositories],
  );
  for (const each of [declaration.owner, ...spelled])
    each.name = named(all.find(({ id }) => id === each.id)).name;
}

const IN_THE_PROGRAM: Record<string, Change> = {
  "change permissions": ({ declaration }, pick) =>
    Object.assign(declaration.manifest, one(PERMISSIONS, pick)),
  "change a setting": ({ declaration }, pick) =>
    Object.assign(
      declaration.manifest,
      one(
        [
          { name: "Renamed Bot" },
          { description: "Does things." },
          { callbackUrls: [SIGN_IN, WELCOME] },
          { callbackUrls: [WELCOME, SIGN_IN] },
        ],
        pick,
      ),
    ),
  "move the webhook": ({ declaration }) => (declaration.webhookUrl += "s"),
  "rotate the key": rotate("keyRotation"),
  "rotate the webhook secret": rotate("webhookSecretRotation"),
  async "supply a key"({ declaration, sandbox, app }) {
    declaration.privateKey = (await new sandboxes.Person().generateKey(settingsUrl(sandbox, app))).pem;
  },
  "select repositories": onInstallation((installation, world, pick) => {
    installation.repositories = selection(accountOf(world, installation), pick);
  }),
  "add or drop an installation": ({ accounts, declaration }, pick) => {
    const account = one(accounts, pick + 1);
    const rest = declaration.installations.filter((each) => each.account.id !== account.id);
    const added = {
      resource: `on-${account.id}`,
      account: named(account),
      repositories: selection(account, pick),
    };
    declaration.installations = rest.length < declaration.installations.length ? rest : [...rest, added];
  },
  "rename an Installation": onInstallation((installation) => (installation.resource += "-2")),
  "swap the names of two Installations": ({ declaration: { installations } }) =>
    installations
      .map(({ resource }) => resource)
      .forEach((name, index) => (installations.at(-1 - index).resource = name)),
  "rename the GitHubApp": ({ declaration }) => (declaration.resource += "-2"),
  "rename the GitHubApp, with an alias": ({ declaration }) => {
    declaration.aliases.push(declaration.resource);
    declaration.resource += "-2";
  },
  revert(world, pick) {
    world.declaration = structuredClone(
      one(world.history.declarations.toReversed(), pick + 1) ?? world.declaration,
    );
  },
  ...(hasConfigKey("keyStore") && {
    "add or drop the key store": ({ declaration }) =>
      (declaration.keyStore = declaration.keyStore ? undefined : { kind: "vault", key: "bot" }),
    "name another key in the store": ({ declaration }, pick) =>
      (declaration.keyStore = { kind: "vault", key: one(["next", "bot"], pick) }),
  }),
  ...(hasConfigKey("installations") && {
    "move installations into or out of config": ({ declaration }) =>
      (declaration.inConfig = !declaration.inConfig),
  }),
};

const renameOrganization: Change = ({ sandbox, accounts }, pick) => {
  const { login } = one(accounts, pick);
  sandbox.renameAccount(login, `${login}-inc`);
};

const renameRepository: Change = ({ sandbox, accounts: [account] }, pick) => {
  const { name } = one(account.repositories, pick);
  sandbox.renameRepository(account.login, name, `${name}-next`);
};

const followed =
  (rename: Change): Change =>
  (world, pick) => [rename(world, pick), followRenames(world)];

const ON_GITHUB: Record<string, Change> = {
  "the organization is renamed": renameOrganization,
  "the organization is renamed, and the program follows": followed(renameOrganization),
  "a repository is renamed": renameRepository,
  "a repository is renamed, and the program follows": followed(renameRepository),
  "two repositories swap names, and the program follows": followed(({ sandbox, accounts: [account] }) => {
    const [first, , last] = account.repositories.map(({ name }) => name);
    for (const [from, to] of [
      [first, "aside"],
      [last, first],
      ["aside", last],
    ])
      sandbox.renameRepository(account.login, from, to);
  }),
  "somebody changes the webhook secret": ({ app }) => (app.hook.secret = "a secret that nobody else has"),
  "somebody edits the app": ({ app }, pick) =>
    one(
      [
        () => Object.assign(app, { name: "Rogue Bot", slug: "rogue-bot" }),
        () => Object.assign(app.permissions, { checks: "write" }),
        () => Object.assign(app.hook, { url: `${app.hook.url}/rogue`, insecureSsl: true }),
      ],
      pick,
    )(),
  "somebody edits an installation": ({ app: { installations }, clock }, pick) =>
    installations.length > 0 &&
    one(
      [
        () => installations.shift(),
        () => (installations[0].repositories = "all"),
        () => (installations[0].suspended = { by: "account", login: "octocat", at: clock.now }),
      ],
      pick,
    )(),
  async "somebody deletes every key"({ sandbox, app }) {
    const [person, keys] = [new sandboxes.Person(), [...app.keys]];
    await person.generateKey(settingsUrl(sandbox, app));
    for (const { sha256 } of keys) await person.deleteKey(settingsUrl(sandbox, app), sha256);
    // GitHub's delay in noticing is over by the time of the next command.
    for (const key of app.deletedKeys) key.lag = 0;
  },
};

const ELSEWHERE: Record<string, Change> = {
  "days pass": ({ clock }, pick) => (clock.now += one([2, 8, 61, 91], pick) * DAY),
  "older state is restored": ({ stack, history }, pick) => {
    stack.state = one(history.states.toReversed(), pick + 1) ?? stack.state;
  },
};

export const CHANGES = { ...IN_THE_PROGRAM, ...ON_GITHUB, ...ELSEWHERE };
