// Each question is one that the sandbox has a switch for, or that the provider's behaviour rests on.
import { setTimeout as delay } from "node:timers/promises";
import type { Answer, Outputs, Trial } from "./trial.mts";

const HOOK = "/app/hook/config";
const DELIVERY_WAIT_MS = 3000;

type Call = (method: string, route: string, body?: object) => Promise<Answer>;

/** Raw calls with the app's JWT. The first, ordinary one sets the client's clock by GitHub's. */
export async function asApp(trial: Trial, app: Outputs): Promise<Call> {
  const client = trial.clientOf(app);
  await client.getApp().catch(() => undefined);
  return async (method, route, body) =>
    trial.raw(method, client.host.api + route, { token: await client.getJwt(), body });
}

export async function askAboutNewApp(trial: Trial, app: Outputs): Promise<void> {
  const { api, web } = trial.clientOf(app).host;
  const { body, headers } = await (await asApp(trial, app))("GET", "/app");
  const owner = body.owner as { login: string; type: string };
  const settings = `${web}${owner.type === "User" ? "" : `/organizations/${owner.login}`}/settings/apps/${body.slug}`;
  const anonymous = async (method: string, url: string, payload?: object): Promise<string> =>
    (await trial.raw(method, url, { body: payload })).summary;

  await trial.note("What permissions has an app that asked for none?", () =>
    JSON.stringify(body.permissions),
  );
  await trial.note("What is the path of an app's html_url?", () =>
    new URL(String(body.html_url)).pathname.replace(trial.name, "{slug}"),
  );
  await trial.note(
    "What is in x-github-enterprise-version?",
    () => headers.get("x-github-enterprise-version") ?? "no such header",
  );
  await trial.note("What does an anonymous look at the owner get?", () =>
    anonymous("GET", `${api}/users/${owner.login}`),
  );
  await trial.note("What does an unknown manifest code get?", () =>
    anonymous("POST", `${api}/app-manifests/${"0".repeat(40)}/conversions`),
  );
  await trial.note("What does a wrong client secret get, with a made-up code?", () =>
    anonymous("POST", `${web}/login/oauth/access_token`, {
      client_id: app.clientId,
      client_secret: "0".repeat(40),
      code: "0".repeat(20),
    }),
  );
  await trial.note("What does the device flow get while it is off?", () =>
    anonymous("POST", `${web}/login/device/code`, { client_id: app.clientId }),
  );
  await trial.note("Are the keys on a page of their own?", () =>
    trial.ask(`Does ${settings}/key_pairs list the app's key? Type yes or no.`, async () => "nobody looked"),
  );
}

export async function askAboutWebhook(trial: Trial, app: Outputs): Promise<void> {
  const call = await asApp(trial, app);
  const { body: config } = await call("GET", HOOK);
  async function deliveries(query = ""): Promise<{ event: string; status_code: number }[]> {
    await delay(DELIVERY_WAIT_MS);
    const { body, summary } = await call("GET", `/app/hook/deliveries${query}`);
    if (Array.isArray(body)) return body;
    throw new Error(summary);
  }
  async function secretAfter(change: object): Promise<unknown> {
    await call("PATCH", HOOK, change);
    return (await call("GET", HOOK)).body.secret;
  }

  await trial.note("What content type has a new webhook?", () => config.content_type);
  await trial.note("How is insecure_ssl spelled?", () => JSON.stringify(config.insecure_ssl));
  await trial.note("Is a changed webhook URL pinged?", async () => {
    const before = await deliveries();
    await call("PATCH", HOOK, { url: "https://example.invalid/moved", secret: app.webhookSecret });
    return (await deliveries()).length > before.length;
  });
  await trial.note(
    "Which status codes do the deliveries have: all, status=failure, status=success?",
    async () => {
      const lists = await Promise.all(["", "?status=failure", "?status=success"].map(deliveries));
      return lists.map((list) => JSON.stringify(list.map((delivery) => delivery.status_code))).join(", ");
    },
  );
  await trial.note("Does a PATCH keep the secret that it omits?", async () =>
    Boolean(await secretAfter({ url: config.url })),
  );
  await trial.note(
    "How does an unset secret read?",
    async () => JSON.stringify(await secretAfter({ url: config.url, secret: "" })) ?? "absent",
  );
}

/** Resolves to an installation token, for the question of whether it outlives its key. */
export async function askAboutInstallation(trial: Trial, app: Outputs): Promise<string> {
  const { installationId, installationUrl } = app;
  const call = await asApp(trial, app);
  const route = `/app/installations/${installationId}`;

  await trial.ask(`Suspend the app at ${installationUrl}, then press Enter.`, (person) =>
    person.suspend(installationUrl),
  );
  await trial.note("What does an app get for lifting the account's suspension?", async () => {
    const { summary } = await call("DELETE", `${route}/suspended`);
    return `${summary}; it is ${(await call("GET", route)).body.suspended_at ? "still" : "no longer"} suspended`;
  });
  await trial.ask("Unsuspend it there if it is still suspended, then press Enter.", (person) =>
    person.unsuspend(installationUrl),
  );

  const { token } = await trial.clientOf(app).getToken({ installationId });
  await trial.note("How long is an installation token?", () =>
    token.length > 40 ? "over 40 characters" : "40 characters",
  );
  return token;
}

export async function askAboutDeletedKey(trial: Trial, old: Outputs, token: string): Promise<void> {
  const { api } = trial.clientOf(old).host;
  const call = await asApp(trial, old);
  await trial.note("What does a deleted key get?", async () => (await call("GET", "/app")).summary);
  await trial.note(
    "What does a token of that key get?",
    async () => (await trial.raw("GET", `${api}/installation/repositories`, { token })).summary,
  );
}

export async function askAboutInactiveWebhook(trial: Trial, app: Outputs): Promise<void> {
  const call = await asApp(trial, app);
  await trial.note(
    "What does GET get for an inactive webhook?",
    async () => (await call("GET", HOOK)).summary,
  );
  await trial.note(
    "What does PATCH get for it?",
    async () => (await call("PATCH", HOOK, { content_type: "json" })).summary,
  );
}
