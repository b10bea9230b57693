import { setTimeout as delay } from "node:timers/promises";

/** Resolves to the first truthy result of `probe`. */
export async function until<T>(probe: () => T | Promise<T>) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await delay(50)) {
    const result = await probe();
    if (result) return result;
  }
  throw new Error(`This never came true: ${probe}`);
}
