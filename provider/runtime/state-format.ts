import { UserError } from "../declaration/user-error";

/** The version of every resource's state. A release that changes a shape raises it and migrates in `open`. */
export const STATE_FORMAT = 1;

export type Properties = Record<string, unknown>;

/** Reads a resource's state, whichever release wrote it. */
export function open<State>({ __provider, format, ...state }: Properties): State {
  if (format === STATE_FORMAT) return state as State;
  throw new UserError(
    typeof format === "number"
      ? `This state has format ${format}, and this release of pulumi-github-app reads format ${STATE_FORMAT}. Upgrade the package.`
      : "This is not the state of a pulumi-github-app resource. To take over an app that exists, give its appId and privateKey.",
  );
}

export function sealed(state: object): Properties {
  return { ...plain(state), format: STATE_FORMAT };
}

/** The engine's wire format has no `undefined`. */
export function plain(value: object): Properties {
  return JSON.parse(JSON.stringify(value)) as Properties;
}
