import { html, raw } from "hono/html";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { Visit } from "./context";
import { STYLE } from "./style";

export type Html = ReturnType<typeof html>;

interface Page {
  title: string;
  body: Html;
  head?: Html;
  status?: ContentfulStatusCode;
}

export function render(c: Visit, { title, body, head, status = 200 }: Page): Response | Promise<Response> {
  const { world, user } = c.var;
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${title} · Sandbox</title>
        ${head} ${raw(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <header>
          <a href="/"><strong>Sandbox</strong></a>
          <span>A local stand-in for ${world.host.label}. Nothing here reaches GitHub.</span>
          <a href="/login">${user ? `Signed in as ${user}` : "Sign in"}</a>
        </header>
        <main>
          <h1>${title}</h1>
          ${c.req.query("saved") !== undefined && html`<p role="status">Your changes have been saved.</p>`}
          ${body}
        </main>
      </body>
    </html>`;
  return c.html(page, status);
}

export function problemList(problems: string[]): Html | false {
  const items = problems.map((problem) => html`<li class="problem">${problem}</li>`);
  return (
    problems.length > 0 &&
    html`<ul role="alert">
      ${items}
    </ul>`
  );
}

export function saved(c: Visit, path: string): Response {
  return c.redirect(`${path}?saved`);
}
