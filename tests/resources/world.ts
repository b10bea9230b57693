import { createTransport } from "../../provider/github/transport";
import { createStepPage } from "../../provider/steps/step-page";
import { Visitor } from "../../sandbox";
import { github } from "../support/github";
import { scratch } from "../support/scratch";

export const DAY = 86_400_000;

const pages = [];
afterEach(() => Promise.all(pages.splice(0).map((page) => page.close())));

/** An app on a sandbox, and a context for lifecycles whose clock stands still until a test moves it. */
export async function world({ app = {}, sandbox: options = {}, attended = true, visitor = {} } = {}) {
  const sandbox = await github(options);
  const hook = { url: "https://example.com/hook" };
  const made = sandbox.createApp({
    name: "Bot",
    owner: "acme",
    permissions: { contents: "read" },
    hook,
    ...app,
  });
  const said: string[] = [];
  const log = (text: string) => void said.push(text);
  const page = createStepPage({ log() {}, open: (url) => new Visitor(url, visitor).stay() });
  pages.push(page);
  const transport = createTransport({ env: {}, sleep: async () => undefined });
  const clock = { now: Date.parse("2027-01-01T00:00:00Z") };
  const context = {
    now: () => clock.now,
    transport: () => transport,
    steps: page.steps({ attended, timeoutMs: 20_000 }),
    retainRequested: false,
    folders: { recovery: scratch(), downloads: scratch() },
    log,
    warn: log,
    uninterrupted: (work) => work(),
    memory: new Map(),
  };
  const access = {
    resource: "bot",
    server: { host: sandbox.url, kind: sandbox.kind },
    appId: String(made.id),
    privateKey: made.pem,
  };
  return { sandbox, made, app: sandbox.app(made.id), access, context, clock, said };
}
