import { html } from "hono/html";
import type { Html } from "./layout";

export function form(id: string, action: string, content: Html): Html {
  return html`<form id="${id}" method="post" action="${action}">${content}</form>`;
}

export function hidden(name: string, value: string | undefined): Html | false {
  return value !== undefined && html`<input type="hidden" name="${name}" value="${value}" />`;
}

export function textField(label: string, name: string, value: string | undefined, hint?: string): Html {
  return html`<label class="field">
    ${label} <input type="text" name="${name}" value="${value}" autocomplete="off" />
    ${hint && html`<small>${hint}</small>`}
  </label>`;
}

export function textArea(label: string, name: string, value: string | null, hint?: string): Html {
  // A parser drops the newline that follows the opening tag, so the value's own first one needs a stand-in.
  return html`<label class="field">
    ${label} <textarea name="${name}" rows="3">${`\n${value ?? ""}`}</textarea>
    ${hint && html`<small>${hint}</small>`}
  </label>`;
}

interface Choice {
  name: string;
  value?: string;
  checked: boolean;
  type?: "checkbox" | "radio";
}

export function choice(label: string, { name, value = "true", checked, type = "checkbox" }: Choice): Html {
  return html`<label class="choice">
    <input type="${type}" name="${name}" value="${value}" ${checked && "checked"} /> ${label}
  </label>`;
}

export function select(
  label: Html,
  name: string,
  options: [value: string, text: string][],
  chosen: string,
): Html {
  const items = options.map(
    ([value, text]) => html`<option value="${value}" ${value === chosen && "selected"}>${text}</option>`,
  );
  return html`<label class="row"
    ><span>${label}</span
    ><select name="${name}">
      ${items}
    </select></label
  >`;
}

export function button(text: string, style: "primary" | "danger" = "primary"): Html {
  return html`<button class="${style}">${text}</button>`;
}
