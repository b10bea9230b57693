import { stringifyJson } from "../../provider/github/json";
import { type Answer, refusal, type Seen } from "./mock-host";

const start = Date.now();
let nextId = 3804004623172239366n;

export const minutesAgo = (minutes: number) => new Date(start - minutes * 60_000);

export function attempt(guid: string, age: number, code: number, more = {}) {
  return {
    id: nextId++,
    guid,
    delivered_at: minutesAgo(age).toISOString(),
    redelivery: false,
    duration: 0.1,
    status: code === 200 ? "OK" : "Failed",
    status_code: code,
    event: "issues",
    action: "opened",
    installation_id: 1,
    repository_id: null,
    ...more,
  };
}

/** Serves a history that is made to measure, in pages of any size. */
export function deliveryLog(attempts: ReturnType<typeof attempt>[], size = 100) {
  return ({ method, path }: Seen): Answer => {
    const id = /deliveries\/(\d+)/.exec(path)?.[1];
    if (id) {
      const found = attempts.find((item) => String(item.id) === id);
      if (!found) return refusal(404, "Not Found");
      return method === "POST" ? { status: 202, body: {} } : { body: stringifyJson(found) };
    }
    const end = Number(/cursor=(\d+)/.exec(path)?.[1] ?? 0) + size;
    const link = `</api/v3/app/hook/deliveries?cursor=${end}>; rel="next"`;
    return {
      headers: end < attempts.length ? { link } : {},
      body: stringifyJson(attempts.slice(end - size, end)),
    };
  };
}
