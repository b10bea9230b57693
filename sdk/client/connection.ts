import type { HostKind } from "../../provider/declaration/target";
import type { Endpoint } from "../../provider/github/api";
import { type Host, parseHost } from "../../provider/github/hosts";
import { createTransport, type TransportOptions } from "../../provider/github/transport";

/** Which GitHub to call, and how to reach it. */
export interface ConnectionOptions extends TransportOptions {
  /**
   * Such as `octocorp.ghe.com` or `https://github.example.com`. A `Host` gives both base URLs, for a server
   * that keeps its API in an unusual place. Default: `github.com`.
   */
  host?: string | Host;
  /** What a host of another name stands in for, such as a sandbox that plays github.com. */
  hostKind?: HostKind;
}

export function endpointOf(options: ConnectionOptions): Required<Endpoint> {
  const { host, hostKind } = options;
  return {
    host: typeof host === "object" ? host : parseHost(host, hostKind),
    transport: createTransport(options),
  };
}
