import { HOST_KINDS, type HostKind } from "../declaration/target";
import { UserError } from "../declaration/user-error";

/** A GitHub installation's two base URLs, each without a trailing slash. */
export interface Host {
  kind: HostKind;
  /** Pages, OAuth and git. */
  web: string;
  api: string;
}

const CURE =
  "Give it like github.com, octocorp.ghe.com or https://github.example.com, with no user name or password.";

/**
 * Reads a host from its name, its web or API URL, or the address of anything on it.
 * `kind` says what an address of another name stands in for, such as a sandbox that plays github.com.
 */
export function parseHost(spelling = "github.com", kind?: HostKind): Host {
  if (kind !== undefined && !HOST_KINDS.includes(kind)) {
    throw new UserError(`The kind of host must be one of ${HOST_KINDS.join(", ")}.`);
  }
  const url = toUrl(spelling.trim());
  const cloud = cloudHost(url.hostname);
  if (!cloud) return { kind: kind ?? "ghes", web: url.origin, api: `${url.origin}/api/v3` };
  if (kind !== undefined && kind !== cloud.kind) {
    throw new UserError(
      `${cloud.web} is not a host of the kind ${kind}. Leave the kind out, or name the host that you mean.`,
    );
  }
  return cloud;
}

function cloudHost(hostname: string): Host | undefined {
  if (/^((www|api)\.)?github\.com$/.test(hostname)) {
    return { kind: "github.com", web: "https://github.com", api: "https://api.github.com" };
  }
  if (/^(api\.)?ghe\.com$/.test(hostname)) {
    throw new UserError("A GHE.com host needs the enterprise's subdomain, such as octocorp.ghe.com.");
  }
  const name = /^(?:api\.)?([^.]+\.ghe\.com)$/.exec(hostname)?.[1];
  return name ? { kind: "ghe.com", web: `https://${name}`, api: `https://api.${name}` } : undefined;
}

// The spelling is never quoted back, because a URL can hold a token.
function toUrl(spelling: string): URL {
  if (spelling === "") throw new UserError(`The GitHub host is empty. ${CURE}`);
  const address = /^(?:ssh:\/\/)?git@([^:/@]+)(?:[:/]|$)/.exec(spelling)?.[1] ?? spelling;
  const url = URL.parse(address.includes("://") ? address : `https://${address}`);
  if (!url || !/^https?:$/.test(url.protocol) || !/^(\w[\w.-]*|\[[\da-f:]+\])$/.test(url.hostname)) {
    throw new UserError(`The GitHub host is not a host name or an HTTP URL. ${CURE}`);
  }
  if (url.username || url.password) throw new UserError(`The GitHub host holds credentials. ${CURE}`);
  url.hostname = url.hostname.replace(/\.$/, "");
  return url;
}
