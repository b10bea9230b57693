import { parseHost } from "../../provider/github/hosts";
import { appPages, approvalPage, newAppPage } from "../../provider/github/pages";
import { probotEnv } from "../../provider/github/probot-env";

const dotcom = { kind: "github.com", web: "https://github.com", api: "https://api.github.com" };
const cloud = { kind: "ghe.com", web: "https://octo.ghe.com", api: "https://api.octo.ghe.com" };
const server = (web: string) => ({ kind: "ghes", web, api: `${web}/api/v3` });

test.each([
  [undefined, dotcom],
  [" GitHub.com.\n", dotcom],
  ["http://www.github.com/acme", dotcom],
  ["https://api.github.com/", dotcom],
  ["git@github.com:acme/site.git", dotcom],
  ["octo.ghe.com", cloud],
  ["https://api.octo.ghe.com/graphql", cloud],
  ["git.example.com", server("https://git.example.com")],
  ["https://git.example.com:443/api/v3/", server("https://git.example.com")],
  ["git.example.com:8443", server("https://git.example.com:8443")],
  ["ssh://git@git.example.com:22/acme/site", server("https://git.example.com")],
  ["http://[::1]:3000", server("http://[::1]:3000")],
  ["github.com.example.com", server("https://github.com.example.com")],
])("reads the host %j", (spelling, host) => {
  expect(parseHost(spelling)).toEqual(host);
});

test.each([
  ["", /is empty/],
  ["ftp://git.example.com", /not a host name/],
  ["two words", /not a host name/],
  ["${GHE_HOST}", /not a host name/],
  ["ghe.com", /subdomain/],
  ["https://me:hunter2@git.example.com", /^(?!.*hunter2).*holds credentials/],
])("refuses the host %j", (spelling, message) => {
  expect(() => parseHost(spelling)).toThrow(message);
});

test("a kind names what a stand-in plays, and cannot contradict a real host", () => {
  expect(parseHost("http://127.0.0.1:9", "github.com")).toEqual({
    ...server("http://127.0.0.1:9"),
    kind: "github.com",
  });
  expect(() => parseHost("github.com", "ghes")).toThrow(/not a host of the kind ghes/);
});

test("pages follow the owner and the kind of host", () => {
  const acme = { type: "organization", login: "acme" } as const;
  expect(newAppPage(parseHost())).toBe("https://github.com/settings/apps/new");
  expect(newAppPage(parseHost(), { type: "enterprise", login: "a/b" })).toBe(
    "https://github.com/enterprises/a%2Fb/settings/apps/new",
  );
  expect(appPages(parseHost(), acme, "bot").keyPairs).toBe(
    "https://github.com/organizations/acme/settings/apps/bot/key_pairs",
  );
  expect(
    ["github.com", "octo.ghe.com", "git.test"].map((host) => appPages(parseHost(host), acme, "bot").install),
  ).toEqual([
    "https://github.com/apps/bot/installations/new",
    "https://octo.ghe.com/apps/acme/bot/installations/new",
    "https://git.test/github-apps/bot/installations/new",
  ]);
  expect(approvalPage("https://git.test/settings/installations/1")).toBe(
    "https://git.test/settings/installations/1/permissions/update",
  );
});

test("Probot's variables name the host only when it is not github.com", () => {
  const app = { appId: "7", privateKey: "key", webhookSecret: "new" };
  const common = { APP_ID: "7", PRIVATE_KEY: "key", WEBHOOK_SECRET: "new" };
  expect(probotEnv({ ...app, host: parseHost() })).toStrictEqual(common);
  expect(
    probotEnv({ ...app, host: parseHost("http://127.0.0.1:9", "github.com"), otherWebhookSecret: "old" }),
  ).toStrictEqual({
    ...common,
    WEBHOOK_SECRET_FALLBACK: "old",
    GHE_HOST: "127.0.0.1:9",
    GHE_PROTOCOL: "http",
  });
});
