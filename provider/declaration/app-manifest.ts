import type { EventName } from "./catalog/events";
import type { PermissionName, PERMISSIONS } from "./catalog/permissions";
import type { Level, Manifest } from "./manifest";
import { defined, isRecord } from "./values";

export type { EventName, Level, PermissionName };

/** Access by permission name. Each name takes only the levels that GitHub offers for it. */
export type Permissions = { [Name in PermissionName]?: (typeof PERMISSIONS)[Name]["levels"][number] };

/** What a GitHub App is and may do. Write it inline, or read it from a file with `loadManifest`. */
export interface AppManifest {
  /** At most 34 characters and unique on its host, so each stack usually sets its own. */
  name?: string;
  /** Shown to people who install the app. Markdown. */
  description?: string;
  /** The app's homepage. GitHub requires one, from here or from the stack. */
  url?: string;
  /** Where GitHub delivers events. */
  webhook?: {
    url?: string;
    /** @default true */
    active?: boolean;
  };
  /** Where GitHub may send a person who has authorized the app. At most 10; the first is the default. */
  callbackUrls?: string[];
  /** Where GitHub sends a person who has installed the app. */
  setupUrl?: string;
  /**
   * Also sends a person to `setupUrl` after they change an installation.
   * @default false
   */
  setupOnUpdate?: boolean;
  /**
   * Asks a person to authorize the app while they install it.
   * @default false
   */
  requestOauthOnInstall?: boolean;
  /**
   * Lets any account install the app, not only its owner.
   * @default false
   */
  public?: boolean;
  /**
   * What the app may do. None is ever added for you.
   * @example { contents: "read", pull_requests: "write" }
   */
  permissions?: Permissions;
  /**
   * Each event needs its permission, such as `contents` for `push`.
   * @example ["pull_request", "push"]
   */
  events?: EventName[];
  /** The absolute path of the file that this was loaded from. Lock files sit beside it. */
  source?: string;
  /** What `loadManifest` passed over in that file. */
  warnings?: string[];
}

/**
 * Gives a type to names that GitHub added after this release. The app must list them in `allowUnlisted` too.
 * @example { permissions: { contents: "read", ...unlisted({ widgets: "write" }) }, events: [unlisted("widget")] }
 */
export function unlisted(event: string): EventName;
export function unlisted(permissions: Record<string, Level>): Permissions;
export function unlisted(names: string | Record<string, Level>): unknown {
  return names;
}

/** Keys that `AppManifest` lacks are carried over, so that `checkManifest` catches a typo in a JavaScript program. */
export function toManifest(app: AppManifest): Manifest {
  const { source, warnings, ...declared } = app;
  const {
    webhook,
    callbackUrls,
    setupUrl,
    setupOnUpdate,
    requestOauthOnInstall,
    permissions,
    events,
    ...same
  } = declared;
  return {
    ...defined(same),
    ...defined({
      hook_attributes: isRecord(webhook) ? defined(webhook) : webhook,
      callback_urls: callbackUrls,
      setup_url: setupUrl,
      setup_on_update: setupOnUpdate,
      request_oauth_on_install: requestOauthOnInstall,
      default_permissions: isRecord(permissions) ? defined(permissions) : permissions,
      default_events: events,
    }),
  };
}

/** `redirect_url` is left behind: registration supplies its own. */
export function fromManifest(manifest: Manifest): AppManifest {
  return defined({
    name: manifest.name,
    description: manifest.description,
    url: manifest.url,
    webhook: manifest.hook_attributes,
    callbackUrls: manifest.callback_urls,
    setupUrl: manifest.setup_url,
    setupOnUpdate: manifest.setup_on_update,
    requestOauthOnInstall: manifest.request_oauth_on_install,
    public: manifest.public,
    permissions: manifest.default_permissions as Permissions | undefined,
    events: manifest.default_events as EventName[] | undefined,
  });
}
