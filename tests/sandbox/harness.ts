import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { type NewApp, Person, type SandboxOptions, startSandbox } from "../../sandbox";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function newPem() {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return privateKey.export({ type: "pkcs1", format: "pem" }).toString();
}

const sharedPem = newPem();

const cleanups: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanup of cleanups.splice(0)) await cleanup();
});

interface CallOptions {
  token?: string;
  body?: unknown;
  headers?: Record<string, string>;
}

/** A sandbox on a clock that only `advance` moves, with the least of a client. It closes when the test ends. */
export async function github(options: SandboxOptions = {}) {
  let time = Date.now();
  const sandbox = await startSandbox({ now: () => time, ...options });
  cleanups.push(() => sandbox.close());

  /** Signs by hand, so that claims can be as wrong as a test likes. Times are seconds from now. */
  function jwt({ id, pem }: { id: unknown; pem: string }, { iat = -60, exp = 540 } = {}) {
    const now = Math.floor(time / 1000);
    const parts = [{ alg: "RS256" }, { iss: id, iat: now + iat, exp: now + exp }];
    const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
    return `${signed}.${sign("sha256", Buffer.from(signed), pem).toString("base64url")}`;
  }

  /** `route` is like `GET /app`, or has a whole URL in place of the path. */
  async function call(route: string, { token, body, headers }: CallOptions = {}) {
    const [method, path = ""] = route.split(" ");
    const reply = await fetch(path.startsWith("/") ? sandbox.apiUrl + path : path, {
      method,
      redirect: "manual",
      headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers },
      body: JSON.stringify(body),
    });
    const text = await reply.text();
    const json = reply.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    return { status: reply.status, headers: reply.headers, text, json };
  }

  function app(spec: Partial<NewApp> = {}) {
    const made = sandbox.createApp({ name: "Review Bot", owner: "acme", pem: sharedPem, ...spec });
    const asApp = (route: string, body?: unknown, headers?: Record<string, string>) =>
      call(route, { token: jwt(made), body, headers });
    const mint = (installationId: number, body?: object) =>
      asApp(`POST /app/installations/${installationId}/access_tokens`, body);
    return { ...made, record: sandbox.app(made.id), call: asApp, mint };
  }

  const advance = (milliseconds: number) => void (time += milliseconds);
  return { sandbox, person: new Person(), advance, jwt, call, app };
}

/** A webhook receiver on loopback that answers with its `status`. */
export async function receiver() {
  const received: { path?: string; headers: IncomingHttpHeaders; body: string }[] = [];
  const self = { url: "", status: 200, received };
  const server = createServer(async (request, response) => {
    received.push({ path: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(self.status).end("thanks");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanups.push(() => server.close().closeAllConnections());
  self.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return self;
}

/** What a reply that refuses looks like. */
export const refusal = (status: number, message: string | RegExp = "") => ({
  status,
  json: {
    message: typeof message === "string" ? expect.stringContaining(message) : expect.stringMatching(message),
  },
});

export const HOOK = { url: "https://bot.example.com/hook" };

export const HOSTS: SandboxOptions[] = [{ kind: "github.com" }, { kind: "ghe.com" }, { kind: "ghes" }];
