import { UserError } from "../../provider/declaration/user-error";
import { type DeviceFlow, finishDeviceFlow, startDeviceFlow } from "../../provider/github/device-flow";
import type { Repository } from "../../provider/github/installation-repositories";
import type { Installation } from "../../provider/github/installations";
import { getUser, listUserInstallations, listUserRepositories, type User } from "../../provider/github/user";
import {
  checkUserToken,
  refreshUserToken,
  revokeAuthorization,
  revokeUserToken,
  type UserToken,
  type UserTokenInfo,
} from "../../provider/github/user-tokens";
import {
  type Callback,
  finishInstallationFlow,
  finishWebFlow,
  startWebFlow,
  type WebFlow,
  type WebFlowOptions,
} from "../../provider/github/web-flow";
import { type ConnectionOptions, endpointOf } from "./connection";

export interface OAuthClientOptions extends ConnectionOptions {
  clientId: string;
  /** The device flow, and refreshing its tokens, work without it. */
  clientSecret?: string;
}

/** Has users authorize an app, and acts as them. A refusal is an `OAuthError` with GitHub's `code`. */
export interface OAuthClient {
  /** Makes the URL to send a browser to, with a new state and PKCE challenge. */
  startWebFlow(options?: WebFlowOptions): WebFlow;
  /** Checks the callback's state against the flow from the user's session, and trades its code. */
  finishWebFlow(callback: Callback, flow: WebFlow | undefined): Promise<UserToken>;
  /**
   * Trades the code of an authorization during installation, which has no state. The token says who installed,
   * but not that it was the person at this browser: sign nobody in with it.
   */
  finishInstallationFlow(callback: Callback): Promise<UserToken>;

  startDeviceFlow(): Promise<DeviceFlow>;
  /** Polls until the user has answered or the code has expired. `signal` ends it before the next poll. */
  finishDeviceFlow(flow: DeviceFlow, options?: { signal?: AbortSignal }): Promise<UserToken>;

  /** Gives a new pair of tokens. GitHub ends the old pair at once. */
  refreshToken(refreshToken: string): Promise<UserToken>;
  /** Undefined for a token that has expired, was revoked or is another app's. */
  checkToken(token: string): Promise<UserTokenInfo | undefined>;
  revokeToken(token: string): Promise<void>;
  /** Withdraws the user's authorization, which ends all their tokens. */
  revokeAuthorization(token: string): Promise<void>;

  getUser(token: string): Promise<User>;
  /** The installations of this app that the user can reach. */
  listInstallations(token: string): Promise<Installation[]>;
  /** The repositories that both the user and the installation can reach. */
  listRepositories(token: string, installationId: string): Promise<Repository[]>;
}

export function createOAuthClient(options: OAuthClientOptions): OAuthClient {
  const { clientId, clientSecret } = options;
  if (!clientId)
    throw new UserError('clientId is missing. The app\'s settings page shows it as "Client ID".');
  const endpoint = endpointOf(options);
  const app = { ...endpoint, clientId, clientSecret };
  return {
    startWebFlow: (options) => startWebFlow(app, options),
    finishWebFlow: (callback, flow) => finishWebFlow(app, callback, flow),
    finishInstallationFlow: (callback) => finishInstallationFlow(app, callback),
    startDeviceFlow: () => startDeviceFlow(app),
    finishDeviceFlow: (flow, options) => finishDeviceFlow(app, flow, options),
    refreshToken: (refreshToken) => refreshUserToken(app, refreshToken),
    checkToken: (token) => checkUserToken(app, token),
    revokeToken: (token) => revokeUserToken(app, token),
    revokeAuthorization: (token) => revokeAuthorization(app, token),
    getUser: (token) => getUser({ ...endpoint, token }),
    listInstallations: (token) => listUserInstallations({ ...endpoint, token }),
    listRepositories: (token, installationId) => listUserRepositories({ ...endpoint, token }, installationId),
  };
}
