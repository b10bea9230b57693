import { setTimeout as sleep } from "node:timers/promises";
import type { World } from "../model/world";
import { createApi } from "./routes";

/** One API request and its reply. */
export interface Exchange {
  method: string;
  /** Below the API's base URL, such as `/app/hook/config`. */
  path: string;
  query: Record<string, string>;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** Parsed if it is JSON, and undefined if it is empty. So is `reply`. */
  body: unknown;
  /** 0 until the reply is sent, and for a reset. */
  status: number;
  readonly reply: unknown;
  /** What an interceptor put in place of the reply. */
  fault?: Fault;
}

export type Fault = "reset" | "502" | "rate-limit" | "html";

type Verdict = Fault | undefined;

/** Called before a request is handled, and again after it took effect but before the reply is sent. */
export type Interceptor = (request: {
  method: string;
  path: string;
  phase: "before" | "after";
}) => Verdict | Promise<Verdict> | Promise<void>;

const proxyPage = (status: number, title: string) =>
  new Response(
    `<html><head><title>${status} ${title}</title></head><body><h1>${status} ${title}</h1></body></html>`,
    {
      status,
      headers: { "content-type": "text/html" },
    },
  );

const FAULTY_REPLIES = {
  "502": () => proxyPage(502, "Bad Gateway"),
  html: () => proxyPage(403, "Forbidden"),
  "rate-limit": () =>
    Response.json(
      {
        message: "You have exceeded a secondary rate limit. Please wait a few minutes before you try again.",
        status: "403",
      },
      { status: 403, headers: { "retry-after": "1" } },
    ),
};

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text || undefined;
  }
}

/** The network in front of the API: it logs, delays and breaks. */
export class Gateway {
  readonly log: Exchange[] = [];
  readonly interceptors = new Set<Interceptor>();
  readonly #api;

  constructor(
    private readonly world: World,
    public latencyMs: number,
  ) {
    this.#api = createApi(world);
  }

  async handle(incoming: Request): Promise<Response | "reset"> {
    const { method, headers } = incoming;
    const url = new URL(incoming.url);
    url.pathname = url.pathname.slice("/api/v3".length);
    const body = await incoming.text();
    let replyText = "";
    const exchange: Exchange = {
      method,
      path: url.pathname,
      query: Object.fromEntries(url.searchParams),
      headers: Object.fromEntries(headers),
      body: parse(body),
      status: 0,
      // Parsed on demand, so that logging costs a benchmark next to nothing.
      get reply() {
        return parse(replyText);
      },
    };
    this.log.push(exchange);

    if (this.latencyMs > 0) await sleep(this.latencyMs);
    const reply = await this.#answer(
      exchange,
      new Request(url, { method, headers, body: body || undefined }),
    );
    if (reply === "reset") return reply;
    replyText = await reply.text();
    exchange.status = reply.status;
    const sent = new Response(replyText || null, reply);
    if (!exchange.fault) this.#stamp(sent.headers);
    return sent;
  }

  async #answer(exchange: Exchange, request: Request): Promise<Response | "reset"> {
    const early = await this.#intercept(exchange, "before");
    if (early) return early;
    const reply = await this.#api.fetch(request);
    return (await this.#intercept(exchange, "after")) ?? reply;
  }

  async #intercept(exchange: Exchange, phase: "before" | "after") {
    for (const interceptor of [...this.interceptors]) {
      const fault = await interceptor({ method: exchange.method, path: exchange.path, phase });
      if (!fault) continue;
      exchange.fault = fault;
      return fault === "reset" ? fault : FAULTY_REPLIES[fault]();
    }
    return undefined;
  }

  #stamp(headers: Headers): void {
    const { host, quirks } = this.world;
    headers.set("date", new Date(this.world.now()).toUTCString());
    const version = host.kind === "ghe.com" && quirks.versionHeaderOnGheCom ? "ghe.com" : host.version;
    if (version) headers.set("x-github-enterprise-version", version);
  }
}
