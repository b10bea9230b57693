import { html } from "hono/html";
import type { Account, Selection } from "../model/records";
import { choice } from "./controls";
import type { Html } from "./layout";

export function repositoryFields(account: Account, selection: Selection): Html {
  const all = selection === "all";
  const boxes = account.repositories.map(({ name }) =>
    choice(`${account.login}/${name}`, {
      name: "repositories[]",
      value: name,
      checked: !all && selection.includes(name),
    }),
  );
  return html`<h2>Repository access</h2>
    ${choice("All repositories", { type: "radio", name: "selection", value: "all", checked: all })}
    ${choice("Only select repositories", { type: "radio", name: "selection", value: "selected", checked: !all })}
    <blockquote>${boxes}</blockquote>`;
}

export function readRepositoryFields(fields: URLSearchParams): Selection {
  return fields.get("selection") === "selected" ? fields.getAll("repositories[]") : "all";
}
