import { quote } from "./text";
import { UserError } from "./user-error";

const MILLISECONDS = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000, week: 604_800_000 };
type Unit = keyof typeof MILLISECONDS;

/** A length of time, such as `"90 days"`, `"1 hour"` or `"90d"`. */
export type Duration = `${number} ${Unit | `${Unit}s`}` | `${number}${"s" | "m" | "h" | "d" | "w"}`;

function measure(text: unknown): number | undefined {
  const match = typeof text === "string" ? /^(\d{1,9}(?:\.\d+)?) *([a-z]+)$/.exec(text.trim()) : null;
  if (!match) return undefined;
  const [, amount, spelled = ""] = match;
  const unit = Object.entries(MILLISECONDS).find(([name]) => [name, `${name}s`, name[0]].includes(spelled));
  return unit && Math.round(Number(amount) * unit[1]);
}

export function isDuration(text: unknown): text is Duration {
  return measure(text) !== undefined;
}

/** In milliseconds. */
export function parseDuration(text: string): number {
  const milliseconds = measure(text);
  if (milliseconds !== undefined) return milliseconds;
  throw new UserError(
    `${quote(String(text))} is not a duration. Give a number of seconds, minutes, hours, days or weeks, such as "90 days" or "2h".`,
  );
}
