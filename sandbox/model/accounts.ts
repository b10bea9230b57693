import type { Account, Repository } from "./records";
import { sameName, type World } from "./world";

/** Whom a browser is signed in as until it signs in as someone else. */
export const DEFAULT_USER = "octocat";

export interface NewAccount {
  login: string;
  type: Account["type"];
  /** Default: the user themselves, or `octocat` for an organization or an enterprise. */
  owners?: string[];
  members?: string[];
  enterprise?: string;
  repositories?: string[];
}

export function addAccount(world: World, { repositories = [], ...fields }: NewAccount): Account {
  if (!/^[\w-]+$/.test(fields.login)) throw new Error(`"${fields.login}" is not a valid login.`);
  if (world.findAccount(fields.login)) throw new Error(`The sandbox already has "${fields.login}".`);
  const account: Account = {
    ...fields,
    id: world.nextId(),
    owners: fields.owners ?? [fields.type === "User" ? fields.login : DEFAULT_USER],
    members: fields.members ?? [],
    repositories: [],
  };
  world.accounts.push(account);
  for (const name of repositories) addRepository(world, account, name);
  return account;
}

export function addRepository(world: World, account: Account, name: string): Repository {
  if (!/^[\w.-]+$/.test(name)) throw new Error(`"${name}" is not a valid repository name.`);
  if (findRepository(account, name)) throw new Error(`The sandbox already has "${account.login}/${name}".`);
  const repository = { id: world.nextId(), owner: account.login, name };
  account.repositories.push(repository);
  return repository;
}

export function findRepository(account: Account, name: string): Repository | undefined {
  return account.repositories.find((repository) => sameName(repository.name, name));
}

export function belongsTo(account: Account, login: string): boolean {
  return account.owners.includes(login) || account.members.includes(login);
}

export function seedAccounts(world: World): void {
  const seeds: NewAccount[] = [
    { login: DEFAULT_USER, type: "User", repositories: ["dotfiles"] },
    { login: "acme-corp", type: "Enterprise" },
    { login: "acme", type: "Organization", enterprise: "acme-corp", repositories: ["api", "web", "docs"] },
    { login: "locked", type: "Organization", owners: [], members: [DEFAULT_USER] },
  ];
  for (const seed of seeds) addAccount(world, seed);
}
