import { html } from "hono/html";
import { timestamp } from "../../json/scalars";
import { addClientSecret } from "../../model/apps";
import { addKey, deleteKey, newPem } from "../../model/keys";
import { hasKeyPairsPage } from "../../model/pages";
import { found } from "../../model/refusal";
import { remove, type World } from "../../model/world";
import { inAppSettings, ownedApp, renderAppPage } from "../app-frame";
import { formOf, type Site, type Visit } from "../context";
import { button, form, hidden } from "../controls";
import { type Html, saved } from "../layout";

const WORDS = {
  keyPairs: { keys: "Key pairs", newKey: "New key", newSecret: "New secret" },
  general: {
    keys: "Private keys",
    newKey: "Generate a private key",
    newSecret: "Generate a new client secret",
  },
};

const ending = (secret: string) => secret.slice(-8);

/** Keys and client secrets, which have a page of their own in one layout and end General in the other. */
export function credentialSections(c: Visit): Html {
  const { world } = c.var;
  const { app, base } = ownedApp(c);
  const words = hasKeyPairsPage(world) ? WORDS.keyPairs : WORDS.general;
  const row = (text: Html, deletion: Html) => html`<div class="row"><span>${text}</span>${deletion}</div>`;
  const remover = (id: string, path: string, value: string) =>
    form(id, `${base}/${path}/delete`, html`${hidden("which", value)} ${button("Delete", "danger")}`);

  const keys = app.keys.map(({ sha256, sha1, createdAt }) => {
    const fingerprint = world.host.has("sha256Fingerprints") ? `SHA256:${sha256}` : sha1;
    const text = html`<code>${fingerprint}</code> <small>Added ${timestamp(createdAt)}</small>`;
    return row(text, remover(`delete-key-${sha256}`, "keys", sha256));
  });
  const secrets = app.clientSecrets
    .map(ending)
    .map((end) =>
      row(html`<code>*****${end}</code>`, remover(`delete-secret-${end}`, "client_secrets", end)),
    );
  return html`<h2 id="private-key">${words.keys}</h2>
    ${keys} ${form("generate-key", `${base}/keys`, button(words.newKey))}
    <h2>Client secrets</h2>
    ${secrets} ${form("generate-secret", `${base}/client_secrets`, button(words.newSecret))}`;
}

export function credentialsPage(site: Site, world: World): void {
  const pageOf = (base: string) => (hasKeyPairsPage(world) ? `${base}/key_pairs` : base);

  site.on("GET", inAppSettings("/key_pairs"), (c) => {
    found(hasKeyPairsPage(world));
    return renderAppPage(c, credentialSections(c));
  });

  site.on("POST", inAppSettings("/keys"), async (c) => {
    const { app } = ownedApp(c);
    const pem = await newPem();
    const day = timestamp(addKey(world, app, pem).createdAt).slice(0, 10);
    return c.body(pem, 200, {
      "content-type": "application/x-pem-file",
      "content-disposition": `attachment; filename="${app.slug}.${day}.private-key.pem"`,
    });
  });

  site.on("POST", inAppSettings("/keys/delete"), async (c) => {
    const { app, base } = ownedApp(c);
    deleteKey(world, app, (await formOf(c)).get("which") ?? "");
    return saved(c, pageOf(base));
  });

  site.on("POST", inAppSettings("/client_secrets"), (c) => {
    const secret = addClientSecret(ownedApp(c).app);
    const notice = html`<p role="status">
      Copy your new client secret now. You will not see it again: <code id="client-secret">${secret}</code>
    </p>`;
    return renderAppPage(c, html`${notice} ${credentialSections(c)}`);
  });

  site.on("POST", inAppSettings("/client_secrets/delete"), async (c) => {
    const { app, base } = ownedApp(c);
    const which = (await formOf(c)).get("which");
    remove(app.clientSecrets, found(app.clientSecrets.find((secret) => ending(secret) === which)));
    return saved(c, pageOf(base));
  });
}
