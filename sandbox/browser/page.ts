// Reads the sandbox's own markup, which quotes every attribute and escapes all text. It is no general HTML parser.

const ENTITIES: Record<string, string> = {
  "&amp;": "&",
  "&lt;": "<",
  "&gt;": ">",
  "&quot;": '"',
  "&#39;": "'",
};

const unescape = (text: string) =>
  text.replace(/&(amp|lt|gt|quot|#39);/g, (entity) => ENTITIES[entity] ?? entity);

interface Element {
  attributes: Record<string, string | undefined>;
  inner: string;
}

function elements(markup: string, tag: string): Element[] {
  const content = tag === "input" ? "" : `(.*?)</${tag}\\s*>`;
  return [...markup.matchAll(new RegExp(`<${tag}\\b([^>]*)>${content}`, "gs"))].map(
    ([, opening = "", inner = ""]) => {
      const pairs = [...opening.matchAll(/([\w-]+)(?:="([^"]*)")?/g)];
      return {
        attributes: Object.fromEntries(pairs.map(([, name, value]) => [name, unescape(value ?? "")])),
        inner,
      };
    },
  );
}

export interface Form {
  action: string;
  /** What a browser would send if nobody touched the form. */
  fields: URLSearchParams;
}

export class Page {
  constructor(
    readonly url: string,
    readonly status: number,
    readonly body = "",
    /** The name under which a browser would save this reply. */
    readonly filename?: string,
  ) {}

  /** The messages with which the page refuses something. */
  get problems(): string[] {
    const items = elements(this.body, "li").filter(({ attributes }) => attributes.class === "problem");
    return items.map(({ inner }) => unescape(inner.trim()));
  }

  has(id: string): boolean {
    return this.body.includes(` id="${id}"`);
  }

  text(tag: string, id: string): string {
    return unescape(this.#element(tag, id).inner);
  }

  link(id: string): string {
    return new URL(this.#element("a", id).attributes.href ?? "", this.url).href;
  }

  form(id: string): Form {
    const form = this.#element("form", id);
    const fields = new URLSearchParams();
    for (const { attributes } of elements(form.inner, "input")) {
      const unticked = ["checkbox", "radio"].includes(attributes.type ?? "") && !("checked" in attributes);
      if (!unticked) fields.append(attributes.name ?? "", attributes.value ?? "");
    }
    for (const { attributes, inner } of elements(form.inner, "textarea")) {
      fields.append(attributes.name ?? "", unescape(inner.replace(/^\n+/, (newlines) => newlines.slice(1))));
    }
    for (const { attributes, inner } of elements(form.inner, "select")) {
      const chosen = elements(inner, "option").find((option) => "selected" in option.attributes);
      fields.append(attributes.name ?? "", chosen?.attributes.value ?? "");
    }
    return { action: new URL(form.attributes.action ?? "", this.url).href, fields };
  }

  #element(tag: string, id: string): Element {
    const element = elements(this.body, tag).find(({ attributes }) => attributes.id === id);
    if (!element) throw new Error(`The page at ${this.url.split("?")[0]} offers no "${id}".`);
    return element;
  }
}
