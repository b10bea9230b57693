import { existsSync } from "node:fs";
import type { KeyStore } from "../../declaration/key-store";
import { PROVISIONAL_HOOK_URL } from "../../declaration/provisional";
import { UserError } from "../../declaration/user-error";
import { getApp } from "../../github/app";
import { getHookConfig, type HookConfig } from "../../github/hook-config";
import { describeChange } from "../../steps/instructions";
import type { Program } from "../foresight/program";
import { sameLogin } from "../guards/records";
import { formChange } from "../settings/edit-steps";
import { changesTo, observe } from "../settings/observe";
import { clientFor, namesOf } from "../shared/access";
import type { Declaration } from "../shared/checks";
import type { Context } from "../shared/context";
import { automatic, byStep, isUnknown, type PlannedChange } from "../shared/lifecycle";

/** The inputs of a `Registration` that its preview reads. */
export interface Previewed extends Declaration, Program {
  /** Names the recovery file: unique to the project, stack and resource. */
  recoveryKey: string;
  /** With `privateKey`, adopts an app. */
  appId?: string;
  privateKey?: string;
  keyStore?: KeyStore;
  retain?: boolean;
  /** The webhook's declared encoding and TLS check, for an app that is adopted. */
  delivery?: Partial<Pick<HookConfig, "contentType" | "insecureSsl">>;
  /** The account of each of the app's installations, by resource name. Blank where it is not known yet. */
  installedOn?: Record<string, string>;
  /** Where the stack's lock is or would be, from the program's folder. */
  lock?: string;
}

export function planRegistration({ manifest }: Previewed): PlannedChange[] {
  const permissions = Object.entries(manifest.default_permissions ?? {}).map((pair) => pair.join(": "));
  return [
    byStep("register the app, with one click on GitHub"),
    byStep(`its permissions: ${permissions.sort().join(", ") || "none"}`),
    byStep(`its events: ${manifest.default_events?.toSorted().join(", ") || "none"}`),
  ];
}

/** Lists what the declaration will overwrite. If GitHub cannot be asked, the adoption itself says why. */
export async function planAdoption(inputs: Previewed, context: Context): Promise<PlannedChange[]> {
  const adopt = (rest: string): PlannedChange => automatic(`adopt the app. ${rest}`);
  const overwrites = await findOverwrites(inputs, context).catch(() => undefined);
  if (!overwrites)
    return [adopt("Where GitHub differs from the declaration, the declaration is then applied")];
  if (overwrites.length === 0) return [adopt("What GitHub shows of it is as declared")];
  return [adopt("The declaration then overwrites these:"), ...overwrites];
}

async function findOverwrites(inputs: Previewed, context: Context): Promise<PlannedChange[] | undefined> {
  const { appId = "", privateKey, manifest, owner, delivery = {} } = inputs;
  if (isUnknown(inputs.server, appId, privateKey, manifest, owner)) return undefined;
  // A preview asks no store that the stack has not deployed, so that a branch cannot have the token sent elsewhere.
  if (privateKey === undefined) return undefined;
  const client = clientFor({ ...inputs, appId, privateKey }, context);
  const [app, live] = await Promise.all([getApp(client), getHookConfig(client)]);
  const { hook_attributes: hook = {}, ...declared } = manifest;
  const changes = changesTo(declared, observe(app, declared, declared)).map((change): PlannedChange => ({
    apply: change.apply,
    text: describeChange(formChange(change, inputs.secretKeys ?? [])),
  }));
  const { login } = namesOf(app).account;
  if (owner && !sameLogin(owner.login, login)) changes.push(byStep(`its owner: ${login} -> ${owner.login}`));
  if (hook.active !== undefined && hook.active !== (live !== undefined)) {
    return [...changes, byStep(`switch the webhook ${hook.active ? "on" : "off"}`)];
  }
  if (!live) return changes;

  // A webhook's URL may hold a token, so only its host is shown.
  const now = `which now points at ${URL.parse(live.url)?.host ?? "nothing"}`;
  if (hook.url && hook.url.replace(/\/$/, "") !== live.url.replace(/\/$/, "")) {
    const unless = hook.url === PROVISIONAL_HOOK_URL ? ", if the declared one turns out to differ" : "";
    changes.push(automatic(`the webhook's URL, ${now}${unless}`));
  }
  for (const [key, label] of [
    ["contentType", "content type"],
    ["insecureSsl", "TLS check"],
  ] as const) {
    if ((delivery[key] ?? live[key]) !== live[key]) changes.push(automatic(`the webhook's ${label}`));
  }
  return changes;
}

/** Renaming a stack or a manifest does not rename its lock, and without one the stack would deploy the manifest. */
export function refuseLeftLock({ recoveryKey, lock }: Previewed, olds: Previewed): void {
  if (lock === undefined) return;
  const [before, now] = [olds.recoveryKey, recoveryKey].map(
    (key) => `.${String(key).split("/")[2]}.lock.yml`,
  );
  const left = olds.lock ?? lock.slice(0, -String(now).length) + before;
  if (left === lock || existsSync(lock) || !existsSync(left)) return;
  throw new UserError(
    `The stack or its manifest was renamed, and its lock ${left} was left behind, so it would deploy what was never promoted. Rename that file to ${lock}. To deploy without a lock, delete it.`,
  );
}
