// What must hold whatever happens. No Pulumi command may end one of these, and an attended `up` restores them all.
import { isDeepStrictEqual } from "node:util";
import { followRenames } from "./changes.mts";
import { accepts, holdsKeyOf, storedKeysIn } from "./keys.mts";
import { opened, sealed } from "./secrets.mts";
import type { Manner } from "./stack.mts";
import type { World } from "./world.mts";

export class BrokenRule extends Error {}

const RECEIVER_KNOWS = "the receiver knows the secret that GitHub signs with";

function knowsSecret({ app, stack, config }: World) {
  const first = stack.outputsOf("Registration");
  const state =
    stack.outputsOf("WebhookSecret") ?? (first && { secret: first.webhookSecret || config.webhookSecret });
  return !state || [state.secret, state.fallback].includes(app?.hook.secret);
}

/** A promise about a service that is not deployed holds if state has what it will need, and is otherwise open. */
function promises(world: World): Record<string, boolean | undefined> {
  const { app, stack, service, sandbox, transit, accounts, declaration } = world;
  if (!app) return {};
  const [{ state }, deployed] = [stack, service.held];
  const own = state.filter(({ type }) => /:(Registration|PrivateKey)$/.test(type));
  const kept = {
    "GitHub has one app": sandbox.apps().length === 1,
    "state holds a key that GitHub accepts": holdsKeyOf(world, own),
    "the service holds a key that GitHub accepts": deployed
      ? holdsKeyOf(world, deployed)
      : holdsKeyOf(world, own) || undefined,
    [RECEIVER_KNOWS]: deployed ? deployed.secrets.includes(app.hook.secret) : knowsSecret(world) || undefined,
  };
  const [stored] = storedKeysIn(deployed);
  kept["a service that signs by the store's name has a key that GitHub accepts"] = stored
    ? accepts(app, transit.signerOf(stored.key))
    : kept["the service holds a key that GitHub accepts"];
  for (const { account, repositories } of declaration.installations) {
    const { login, repositories: all } = accounts.find(({ id }) => id === account.id);
    const reach = app.installations.find((each) => each.account === login)?.repositories;
    kept[`the app is installed on ${login}`] = reach !== undefined;
    for (const { id, name } of all) {
      // A name that another repository has taken means that one.
      const meant = (each) =>
        each.id === id && !all.some((other) => other.name === each.name && other.id !== id);
      if (repositories === "all" || repositories.some(meant))
        kept[`the app reaches ${login}/${name}`] = reach === "all" || Boolean(reach?.includes(name));
    }
  }
  return kept;
}

/** Runs a command, and throws if it takes away anything that held before, or fails in a way meant for no user. */
export async function runSafely(world: World, command: string, manner: Manner = {}) {
  const before = promises(world);
  const knew = knowsSecret(world);
  const forgotten = world.service.held && !world.stack.outputsOf("Service") && !manner.refresh;
  const run = await world.run(command, manner);
  // Restored state that lacks the service deploys it anew, and only a refresh could tell that its key is old.
  if (forgotten && !before["state holds a key that GitHub accepts"])
    for (const promise of Object.keys(before)) if (promise.includes("service")) before[promise] = undefined;
  // No receiver can be given a secret that state has lost, so a run that stops before GitHub's switch leaves a gap.
  if (!knew && run.errors.length > 0) before[RECEIVER_KNOWS] = undefined;
  const after = promises(world);
  const lost = Object.keys(before).find(
    (promise) => before[promise] && (!(promise in after) || after[promise] === false),
  );
  if (lost) throw broken(`After ${command}, it is no longer true that ${lost}`, run);
  const readable = JSON.stringify([
    sealed(world.stack.state),
    run.said,
    run.errors.map(({ message }) => message),
  ]);
  const secrets = ["PRIVATE KEY-----", world.app?.hook.secret, ...(world.app?.clientSecrets ?? [])];
  if (secrets.some((secret) => secret && readable.includes(secret)))
    throw broken(`After ${command}, a credential is in plain text in state or in the log`, run);
  const crash = run.errors.find(({ name }) => /^(Type|Range|Reference|Syntax)Error$/.test(name));
  if (crash) throw broken(`The provider crashed: ${crash.stack}`, run);
  return run;
}

function followAllRenames(world: World) {
  followRenames(world);
  world.declaration.aliases = world.history.declarations.map(({ resource }) => resource);
}

/** State from before a move to another store names a key that is gone there. No other cause is excused. */
async function replaceLostKey(world: World) {
  const [inUse] = storedKeysIn(world.stack.outputsOf("PrivateKey")?.privateKey);
  if (!inUse || world.transit.signerOf(inUse.key, Number(inUse.version))) return;
  followAllRenames(world);
  world.declaration.keyRotation.version = 100;
  await runSafely(world, "up");
}

/** A program that names what is no longer there may be refused, by us or on GitHub's page, and is then put right. */
const CURES: [RegExp, (world: World) => unknown][] = [
  [/aliases|renamed/, followAllRenames],
  [/If the key is lost there/, replaceLostKey],
  [/refuses the supplied key.*or remove it/, ({ declaration }) => (declaration.privateKey = null)],
  [/keyStore.key of its own/, ({ declaration }) => (declaration.keyStore.key = "free")],
  [/aliases|renamed|offers no "account-|has no repository named/, followAllRenames],
];

/** Throws unless one attended `up --refresh` gives GitHub what is declared, and the next previews as nothing. */
export async function requireConvergence(world: World) {
  const up = () => runSafely(world, "up", { refresh: true });
  const preview = () => runSafely(world, "preview", { refresh: true });
  const isEmpty = ({ changes, errors }) => changes.length + errors.length === 0;
  const unmet = () =>
    Object.entries({ ...promises(world), ...declared(world) }).find(([, holds]) => !holds)?.[0];
  if (!unmet() && isEmpty(await preview())) return;

  // Only a delivery shows which secret GitHub has.
  if (!promises(world)[RECEIVER_KNOWS] && world.app?.hook.active)
    await world.sandbox.deliver(world.app.id, "push", {});
  let run = await up();
  for (const [refusal, cure] of CURES) {
    if (!run.errors.some(({ message }) => refusal.test(message))) continue;
    await cure(world);
    run = await up();
  }
  // Receivers are deployed between any two phases of a webhook secret's rotation, so each takes an `up`.
  const rotating = () =>
    world.stack.outputsOf("WebhookSecret")?.phase !== "steady" ||
    /withdraw the old|give GitHub the webhook secret/.test(run.said.join());
  for (let more = 0; more < 3 && run.errors.length === 0 && rotating(); more++) run = await up();
  if (run.errors.length > 0) throw broken("One more attended up fails", run);

  // Names that were swapped can spell the declaration that is deployed, and nothing shows that others are meant.
  if (/app reaches/.test(unmet() ?? "") && swappedUnseen(world, run)) return;
  if (unmet()) throw broken(`After one more attended up, it is not true that ${unmet()}`, run);
  run = await preview();
  if (!isEmpty(run)) throw broken("After one more attended up, the preview is not empty", run);
}

/** Throws unless one attended `destroy` deletes the app that the stack has. */
export async function requireDestroy(world: World) {
  const held = world.stack.outputsOf("Registration");
  const run = await world.run("destroy", {});
  if (run.errors.length > 0) throw broken("An attended destroy fails", run);
  if (held && world.app) throw broken("An attended destroy leaves the app on GitHub", run);
}

function swappedUnseen({ accounts, declaration }: World, { said }) {
  const repositories = accounts.flatMap((account) => account.repositories);
  const warnings = said.join("\n").matchAll(/\/(\S+) is now named \S+ on GitHub, and the app stays on it/g);
  const meant = declaration.installations.flatMap((each) => each.repositories);
  return [...warnings].some(([, stale]) => {
    const [wanted, named] = [meant, repositories].map((all) => all.find(({ name }) => name === stale));
    return wanted !== undefined && wanted.id === named?.id;
  });
}

function declared({ app, stack, accounts, declaration }: World): Record<string, boolean> {
  const { name, permissions, events } = declaration.manifest;
  const narrow = declaration.installations.every(({ account, repositories }) => {
    const { login } = accounts.find(({ id }) => id === account.id);
    const found = app?.installations.find((each) => each.account === login);
    const reach = found?.repositories ?? [];
    return (
      !found?.suspended &&
      (repositories === "all" ? reach === "all" : reach !== "all" && reach.length === repositories.length)
    );
  });
  return {
    "the app has the declared name": app?.name === name,
    "the app has the declared permissions": isDeepStrictEqual(app?.permissions, {
      ...permissions,
      metadata: "read",
    }),
    "the app has the declared events": isDeepStrictEqual(app?.events.toSorted(), events.toSorted()),
    "the webhook has the declared URL": app?.hook.url === declaration.webhookUrl && !app.hook.insecureSsl,
    "state has no PEM of a key that is to be in a store":
      !declaration.keyStore || !JSON.stringify(opened(stack.state)).includes("PRIVATE KEY-----"),
    "each installation is active, and reaches no more than is declared": narrow,
  };
}

function broken(rule: string, { changes, said, errors }) {
  const log = [changes.join(", "), ...said, ...errors.map(({ message }) => `error: ${message}`)];
  return new BrokenRule(rule, { cause: log.join("\n") });
}
