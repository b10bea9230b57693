import { type AppManifest, toManifest } from "../provider/declaration/app-manifest";
import { registrationQuery } from "../provider/declaration/registration-query";
import type { HostKind, OwnerType } from "../provider/declaration/target";
import { parseHost } from "../provider/github/hosts";
import { newAppPage } from "../provider/github/pages";

export interface RegistrationUrlOptions {
  /**
   * The GitHub to register on.
   * @default "github.com"
   */
  host?: string;
  /** What the host is, where its name does not say. */
  hostKind?: HostKind;
  /** The account to own the app. Without it, whoever opens the link owns it. */
  owner?: string;
  /**
   * What the owner is.
   * @default "organization"
   */
  ownerType?: OwnerType;
}

/**
 * A link to GitHub's registration form with the manifest filled in, for a person who registers the app by hand.
 * No credentials come back from it.
 *
 * @example registrationUrl(loadManifest("app.yml"), { owner: "acme" })
 */
export function registrationUrl(manifest: AppManifest, options: RegistrationUrlOptions = {}): string {
  const { host, hostKind, owner, ownerType = "organization" } = options;
  const page = newAppPage(parseHost(host, hostKind), owner ? { type: ownerType, login: owner } : undefined);
  return `${page}?${registrationQuery(toManifest(manifest))}`;
}
