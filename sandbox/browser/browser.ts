import { Agent, request } from "undici";
import { requireLoopback } from "../loopback";
import { Page } from "./page";

const MAX_REDIRECTS = 10;

/** Not the global dispatcher, which may lead to a proxy. */
const dispatcher = new Agent();

/** Field name to its new value or values. True ticks a box, false unticks it, and undefined leaves the field. */
export type Entries = Record<string, string | readonly string[] | boolean | undefined>;

/** Just enough of a browser for the sandbox's pages: cookies, redirects and forms. */
export class Browser {
  readonly #cookies = new Map<string, Map<string, string>>();

  /** Follows redirects within the site. One that leaves it gives an empty page with the URL that it leads to. */
  async load(url: string, fields?: URLSearchParams, redirects = 0): Promise<Page> {
    requireLoopback(url);
    if (redirects > MAX_REDIRECTS) throw new Error(`${url.split("?")[0]} redirects without end.`);
    const { origin } = new URL(url);
    const jar = this.#cookies.get(origin) ?? new Map<string, string>();
    this.#cookies.set(origin, jar);

    const { statusCode, headers, body } = await request(url, {
      dispatcher,
      reset: true,
      method: fields ? "POST" : "GET",
      body: fields?.toString(),
      headers: {
        cookie: [...jar.values()].join("; "),
        ...(fields && { "content-type": "application/x-www-form-urlencoded" }),
      },
    });
    const text = await body.text();
    for (const cookie of [headers["set-cookie"] ?? []].flat()) {
      jar.set(cookie.replace(/=.*/, ""), cookie.replace(/;.*/, ""));
    }
    if (typeof headers.location !== "string") {
      return new Page(
        url,
        statusCode,
        text,
        /filename="(.+)"/.exec(String(headers["content-disposition"]))?.[1],
      );
    }
    const next = new URL(headers.location, url);
    return next.origin === origin
      ? this.load(next.href, undefined, redirects + 1)
      : new Page(next.href, statusCode);
  }

  submit(page: Page, formId: string, entries: Entries = {}): Promise<Page> {
    const { action, fields } = page.form(formId);
    for (const [name, value] of Object.entries(entries)) {
      if (value === undefined) continue;
      fields.delete(name);
      if (value !== false) for (const item of [value].flat()) fields.append(name, String(item));
    }
    return this.load(action, fields);
  }
}
