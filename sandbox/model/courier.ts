import { STATUS_CODES } from "node:http";
import { Agent, request } from "undici";
import { isLoopback, requireLoopback } from "../loopback";
import type { Delivery, Hook } from "./records";

const RECEIVER_DEADLINE_MS = 10_000;

type Outcome = Pick<Delivery, "status" | "statusCode" | "response">;

export function statusText(statusCode: number): string {
  if (statusCode === 0) return "failed to connect to host";
  return statusCode < 300 ? (STATUS_CODES[statusCode] ?? "OK") : `Invalid HTTP Response: ${statusCode}`;
}

/** Carries webhooks, and only ever to loopback: it follows no redirect and uses no proxy. */
export class Courier {
  readonly #tunnels = new Map<string, string>();
  readonly #underway = new Set<Promise<unknown>>();
  readonly #strict = new Agent();
  readonly #insecure = new Agent({ connect: { rejectUnauthorized: false } });

  tunnel(publicUrl: string, loopbackUrl: string): void {
    requireLoopback(loopbackUrl);
    const trimmed = (url: string) => new URL(url).href.replace(/\/$/, "");
    this.#tunnels.set(trimmed(publicUrl), trimmed(loopbackUrl));
  }

  async post(hook: Hook, headers: Record<string, string>, body: string): Promise<Outcome> {
    const url = this.#route(hook.url);
    if (!isLoopback(url)) return { statusCode: 0, status: statusText(0) };
    const signal = AbortSignal.timeout(RECEIVER_DEADLINE_MS);
    try {
      const dispatcher = hook.insecureSsl ? this.#insecure : this.#strict;
      const reply = await request(url, { method: "POST", headers, body, dispatcher, signal, reset: true });
      const response = { headers: reply.headers, body: await reply.body.text() };
      return { statusCode: reply.statusCode, status: statusText(reply.statusCode), response };
    } catch {
      return { statusCode: 0, status: signal.aborted ? "timed out" : statusText(0) };
    }
  }

  /** Lets `work` go on behind the reply, where `settled` can wait for it. */
  inBackground(work: Promise<unknown>): void {
    this.#underway.add(work);
    void work.finally(() => this.#underway.delete(work));
  }

  async settled(): Promise<void> {
    while (this.#underway.size > 0) await Promise.all(this.#underway);
  }

  async close(): Promise<void> {
    await Promise.all([this.#strict.destroy(), this.#insecure.destroy()]);
    await this.settled();
  }

  /** The longest tunnel that the URL is at or below wins. */
  #route(url: string): string {
    const href = URL.parse(url)?.href ?? url;
    const [match] = [...this.#tunnels]
      .filter(([from]) => href.startsWith(from) && /^([/?]|$)/.test(href.slice(from.length)))
      .sort(([a], [b]) => b.length - a.length);
    return match ? match[1] + href.slice(match[0].length) : href;
  }
}
