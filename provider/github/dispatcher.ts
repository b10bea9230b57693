import tls from "node:tls";
import type { Dispatcher } from "undici";
import Agent from "undici/lib/dispatcher/agent.js";
import { UserError } from "../declaration/user-error";
import { certificatesIn, readAuthorities } from "./authorities";

export interface NetworkOptions {
  /** A PEM file of certificate authorities to trust beside the usual ones. */
  caFile?: string;
  /** The same, as text. */
  ca?: string;
  /** The deadline of one try. Default: 30 seconds. */
  timeoutMs?: number;
  /** Where `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` are read. Default: `process.env`. */
  env?: Record<string, string | undefined>;
}

export interface Route {
  dispatcher: Dispatcher;
  /** Whether a proxy variable is set. */
  proxied: boolean;
}

/** Sets up connections: through the proxy that the environment names, and trusting the private CA. */
export async function createDispatcher(options: NetworkOptions & { timeoutMs: number }): Promise<Route> {
  const { env = process.env, timeoutMs } = options;
  const connect = { timeout: timeoutMs, ...trust(options) };
  const httpProxy = proxyFrom(env, "HTTP_PROXY");
  const httpsProxy = proxyFrom(env, "HTTPS_PROXY");
  if (!httpProxy && !httpsProxy) return { dispatcher: new Agent({ connect }), proxied: false };

  const { EnvHttpProxyAgent } = await import("undici");
  const noProxy = env.no_proxy || env.NO_PROXY || "";
  const settings = { httpProxy, httpsProxy, noProxy, connect, requestTls: connect, proxyTls: connect };
  return { dispatcher: new EnvHttpProxyAgent(settings), proxied: true };
}

function proxyFrom(env: Record<string, string | undefined>, name: string): string {
  const value = (env[name.toLowerCase()] || env[name])?.trim();
  if (!value) return "";
  const url = URL.parse(value.includes("://") ? value : `http://${value}`);
  if (url && /^(https?|socks5?):$/.test(url.protocol)) return url.href;
  // The value may hold a password.
  throw new UserError(`${name} is not a proxy's URL. Set it like http://proxy.example.com:3128.`);
}

function trust({ ca, caFile }: NetworkOptions): { secureContext?: tls.SecureContext } {
  const extra = [ca, caFile && readAuthorities(caFile)].flatMap((text) => (text ? certificatesIn(text) : []));
  if (extra.length === 0) return {};
  // `ca` replaces the default authorities, so they are named again.
  return { secureContext: tls.createSecureContext({ ca: [...tls.getCACertificates(), ...extra] }) };
}
