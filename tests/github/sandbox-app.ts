import { createAppClient } from "../../provider/github/app-client";
import { parseHost } from "../../provider/github/hosts";
import { CONTRARY_QUIRKS, type NewApp, type SandboxOptions } from "../../sandbox";
import { github } from "../support/github";
import { fakeTime, privateKey } from "./mock-host";

/** Every kind of host, and both answers to what GitHub does not document. */
export const HOSTS: [string, SandboxOptions][] = [
  ["github.com", { kind: "github.com" }],
  ["GHE.com", { kind: "ghe.com" }],
  ["GHES", { kind: "ghes", ghesVersion: "3.19" }],
  ["a contrary GHES", { kind: "ghes", quirks: CONTRARY_QUIRKS }],
];

export const CALLBACK = "https://bot.example.com/callback";

/** A sandbox with an app that is installed on `acme`, and the ways to reach it. Both sides share one clock. */
export async function sandboxApp(options: SandboxOptions = {}, settings: Partial<NewApp> = {}) {
  const { clock, network, transport } = fakeTime();
  const sandbox = await github({ now: () => clock.time, ...options });
  const app = sandbox.createApp({
    name: "Bot",
    owner: "acme",
    pem: privateKey,
    public: true,
    permissions: { contents: "write", issues: "write" },
    callbackUrls: [CALLBACK],
    hook: { url: "https://bot.example.com/hook" },
    ...settings,
  });
  const installationId = String(sandbox.install(app.id, "acme").id);
  const host = parseHost(sandbox.url, sandbox.kind);
  return {
    sandbox,
    app,
    installationId,
    clock,
    endpoint: { host, transport },
    client: createAppClient({ host, transport, appId: app.id, privateKey }),
    /** For `pulumi-github-app/client`. */
    options: { ...network, ...app, host: sandbox.url, hostKind: sandbox.kind, appId: app.id, privateKey },
    /** For the command line. */
    env: {
      GHE_HOST: new URL(sandbox.url).host,
      GHE_PROTOCOL: "http",
      APP_ID: String(app.id),
      PRIVATE_KEY: privateKey,
      GITHUB_CLIENT_ID: app.clientId,
      GITHUB_CLIENT_SECRET: app.clientSecret,
      WEBHOOK_SECRET: app.webhookSecret,
      NO_PROXY: "*",
      no_proxy: "*",
      BROWSER: "none",
    },
  };
}
