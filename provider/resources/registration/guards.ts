import { noteProgram } from "../foresight/program";
import { refuseHeldElsewhere } from "../guards/other-stacks";
import { warnOfSecondApp } from "../guards/second-app";
import type { Lifecycle } from "../shared/lifecycle";
import { refuseSharedName } from "../shared/stored-keys";
import { planAdoption, planRegistration, type Previewed, refuseLeftLock } from "./preview";
import { planUninstalls } from "./uninstall-preview";

/** What a `Registration` says and refuses before anything is created, and whose place it takes. */
export function registrationGuards<Inputs extends Previewed, State extends { adopted: boolean }>(): Pick<
  Lifecycle<Inputs, State>,
  "admit" | "planCreate" | "planAgainst" | "recorded" | "succession"
> {
  return {
    admit(inputs, context, isNew) {
      // Every other resource waits behind this check, so the other stacks are read while this one is.
      if (isNew && manages(inputs)) context.run?.otherStacks().catch(() => undefined);
      refuseSharedName(inputs, context);
      noteProgram(inputs, context);
    },

    async planCreate(inputs, context) {
      if (inputs.appId === undefined) {
        await warnOfSecondApp(inputs, context);
        return planRegistration(inputs);
      }
      if (manages(inputs)) await refuseHeldElsewhere("Registration", inputs, context);
      return planAdoption(inputs, context);
    },

    planAgainst(olds, inputs, context) {
      refuseLeftLock(inputs, olds);
      return planUninstalls(inputs, olds, context);
    },

    // An adopted app is never registered, so what is declared of it is recorded by the resources that apply it.
    recorded: ({ ahead, delivery, ...inputs }) =>
      ({ ...inputs, ...(inputs.appId !== undefined && { manifest: {} }) }) as Inputs,

    succession: {
      required: true,
      follows: (record, { appId, recoveryKey }) =>
        appId === undefined ? record.inputs.recoveryKey === recoveryKey : record.id === appId,
      inherit: (state, { appId, recoveryKey }) => ({
        ...state,
        recoveryKey,
        adopted: state.adopted || appId !== undefined,
      }),
    },
  };
}

/** An adoption that declares nothing and is retained only hands out credentials, which any stack may do. */
function manages({ appId, manifest, retain }: Previewed): boolean {
  return appId !== undefined && (Object.keys(manifest).length > 0 || retain === false);
}
