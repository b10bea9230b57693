import { UserError } from "../../declaration/user-error";
import type { Access } from "../shared/access";
import type { Context } from "../shared/context";
import { hiddenBy, type StackRecord } from "../shared/engine-run";
import { declaredOf } from "./declared";
import { condemnedBy, recordsOf } from "./records";

/**
 * Whether this run takes the app itself out of the stack, and not just one of its resources.
 * `registration` is its record, if the stack has one that can be read.
 */
export async function fateOf(
  app: Access,
  context: Context,
): Promise<{ leaves: boolean; registration?: StackRecord }> {
  if (declaredOf(app, context).length > 0) return { leaves: false };
  const command = context.run?.command();
  const records = await context.run?.records();
  const registrations = recordsOf(records, "Registration", app);
  const [registration] = registrations;
  if (!command || !records || !registration) return { leaves: true };

  const condemned = command.operation === "destroy" ? condemnedBy(command, records) : registrations;
  if (!registrations.every((each) => condemned.includes(each))) return { leaves: false, registration };
  // Without a preview, the engine meets a protected resource only when its turn comes.
  const guarded = command.ignoreProtect ? undefined : condemned.find(({ protect }) => protect);
  if (!guarded) return { leaves: true, registration };
  throw new UserError(
    `${guarded.urn} is protected, so this run cannot finish, and nothing of ${app.resource} was taken away on GitHub. To go ahead, set protect: false and run \`pulumi up\` first.`,
  );
}

/** An update that leaves resources out does not show the provider all that the program declares. */
export function requireWholeProgram(what: string, context: Context): void {
  const flag = hiddenBy(context.run?.command());
  if (!flag) return;
  throw new UserError(
    `This update would ${what}, but ${flag} hides whether the program still declares it under another name. Run \`pulumi up\` without ${flag}.`,
  );
}
