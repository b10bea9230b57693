import { readFileSync } from "node:fs";
import tls from "node:tls";
import type { Dispatcher } from "undici";
import Agent from "undici/lib/dispatcher/agent.js";
import { UserError } from "../declaration/user-error";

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
  const extra = [
    ...(ca ? certificatesIn(ca, "The CA") : []),
    ...(caFile ? certificatesIn(readCaFile(caFile), `The CA file ${caFile}`) : []),
  ];
  if (extra.length === 0) return {};
  // `ca` replaces the default authorities, so they are named again.
  return { secureContext: tls.createSecureContext({ ca: [...tls.getCACertificates(), ...extra] }) };
}

function readCaFile(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UserError(`Cannot read the CA file ${file} (${code}). Give the path of a PEM file.`);
  }
}

function certificatesIn(text: string, source: string): string[] {
  const certificates = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (certificates) return certificates;
  throw new UserError(
    `${source} holds no PEM certificate. Convert a DER file with: openssl x509 -inform der -in ca.cer -out ca.pem`,
  );
}
