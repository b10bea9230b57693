// The Pulumi programs that the engine benchmark compares. Each reads its apps from apps.json.

export const OURS = `
const { GitHubApp } = require("pulumi-github-app");
const { host, apps } = require("./apps.json");
for (const { id, slug, pem, webhookSecret } of apps) {
  const manifest = { permissions: { issues: "write" }, events: ["issues"], webhook: { url: "https://example.com/hook" } };
  new GitHubApp(slug, { host, manifest, appId: id, privateKey: pem, webhookSecret });
}`;

/**
 * The component's graph, of resources that do nothing but wait 50 ms in `read`.
 * With `carrying`, each has the app's key as a secret input and output, as ours must.
 */
export const emptyGraph = (carrying: boolean): string => `
const pulumi = require("@pulumi/pulumi");
const provider = {
  create: async (inputs) => ({ id: "id", outs: inputs }),
  diff: async () => ({ changes: false }),
  read: (id, props) => new Promise((resolve) => setTimeout(resolve, 50, { id, props })),
};
for (const { slug, pem } of require("./apps.json").apps) {
  const app = new pulumi.ComponentResource("bench:index:App", slug);
  const key = ${carrying ? "pulumi.secret(pem)" : "undefined"};
  const add = (kind, needs, parent = app) =>
    new pulumi.dynamic.Resource(provider, slug, { key, needs: needs.map(({ id }) => id) }, { parent }, "bench", kind);
  const registration = add("Registration", []);
  const privateKey = add("PrivateKey", [registration]);
  const retirement = add("KeyRetirement", [privateKey], privateKey);
  const secret = add("WebhookSecret", [registration, privateKey, retirement]);
  add("Settings", [registration, privateKey, retirement, secret]);
  add("WebhookConfig", [registration, privateKey, retirement, secret]);
  app.registerOutputs({});
}`;
