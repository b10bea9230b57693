import { randomBytes } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { messageOf } from "../declaration/user-error";
import { isTransient } from "../github/errors";
import { notDone } from "./instructions";
import { type Step, TryAgainError } from "./step";

export type Status = "waiting" | "done" | "cancelled" | "failed";

const RESUME = "Run the command again to pick it up from here.";
const FIRST_POLL_MS = 250;
const SLOWEST_POLL_MS = 3000;

/** One step from the moment that it is shown until it is proven, cancelled or out of time. */
export class PendingStep<T = unknown> {
  /** Unguessable, so that it also serves as the manifest flow's `state`. */
  readonly id = randomBytes(16).toString("hex");
  readonly deadline: Date;
  readonly outcome: Promise<T>;
  status: Status = "waiting";
  /** What went wrong last. */
  note = "";

  readonly #settle = {} as { resolve(value: T): void; reject(error: unknown): void };
  readonly #ended = new AbortController();
  #queue: Promise<void> = Promise.resolve();

  constructor(
    readonly step: Step<T>,
    timeoutMs: number,
  ) {
    this.deadline = new Date(Date.now() + timeoutMs);
    this.outcome = new Promise((resolve, reject) => Object.assign(this.#settle, { resolve, reject }));
    void this.#pause(timeoutMs).then(() => this.#giveUp("failed", "Time ran out for this step."));
    if (step.poll) void this.#keepPolling(step.poll);
  }

  /** Acts on what the person sent. Nothing ends the step meanwhile, so a result is never dropped. */
  submit(work: () => Promise<T | undefined>): Promise<void> {
    return this.#inTurn(async () => {
      this.note = "";
      await this.#attempt(work);
    });
  }

  cancel(): Promise<void> {
    return this.#giveUp("cancelled", "The step was cancelled on its page.");
  }

  #giveUp(status: Status, cause: string): Promise<void> {
    return this.#inTurn(() => {
      this.note = status === "failed" ? cause : "";
      this.#end(status);
      this.#settle.reject(notDone(cause, [this.step], RESUME));
    });
  }

  #inTurn(work: () => void | Promise<void>): Promise<void> {
    return (this.#queue = this.#queue.then(() => (this.status === "waiting" ? work() : undefined)));
  }

  async #keepPolling(poll: () => Promise<T | undefined>): Promise<void> {
    for (let wait = FIRST_POLL_MS; ; wait = Math.min(wait * 1.25, SLOWEST_POLL_MS)) {
      await this.#pause(wait);
      if (this.status !== "waiting") return;
      await this.#attempt(poll);
    }
  }

  async #attempt(work: () => Promise<T | undefined>): Promise<void> {
    try {
      const result = await work();
      if (result === undefined || this.status !== "waiting") return;
      this.note = "";
      this.#end("done");
      this.#settle.resolve(result);
    } catch (error) {
      if (this.status !== "waiting") return;
      this.note = messageOf(error);
      if (error instanceof TryAgainError || isTransient(error)) return;
      this.#end("failed");
      this.#settle.reject(error);
    }
  }

  #end(status: Status): void {
    this.status = status;
    this.#ended.abort();
  }

  /** Waits, but no longer than the step lasts. */
  async #pause(ms: number): Promise<void> {
    await delay(Math.min(ms, 2 ** 31 - 1), undefined, { signal: this.#ended.signal }).catch(() => undefined);
  }
}
