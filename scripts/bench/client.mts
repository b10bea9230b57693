import { startSandbox } from "pulumi-github-app/sandbox";
import { type Figure, medians, milliseconds, node } from "./measure.mts";

const OURS = `const { createAppClient } = await import("pulumi-github-app/client");
  const app = createAppClient({ host, appId, privateKey });`;
const OCTOKIT = `const { Octokit } = await import("@octokit/core");
  const { paginateRest } = await import("@octokit/plugin-paginate-rest");
  const { createAppAuth } = await import("@octokit/auth-app");
  const octokit = new (Octokit.plugin(paginateRest))({ baseUrl, authStrategy: createAppAuth, auth: { appId, privateKey } });`;

/** Each runs in a process of its own, and prints what it got. */
const PROGRAMS = {
  token: `${OURS} console.log((await app.getToken({ installationId })).token.slice(0, 4));`,
  octokitToken: `const { createAppAuth } = await import("@octokit/auth-app");
    const { request } = await import("@octokit/request");
    const auth = createAppAuth({ appId, privateKey, request: request.defaults({ baseUrl }) });
    console.log((await auth({ type: "installation", installationId })).token.slice(0, 4));`,
  list: `${OURS} console.log((await Array.fromAsync(app.listDeliveries())).length);`,
  octokitList: `${OCTOKIT} console.log((await octokit.paginate("GET /app/hook/deliveries", { per_page: 100 })).length);`,
  stream: `${OURS} let count = 0; for await (const _ of app.listDeliveries()) count++;
    console.log(count, process.resourceUsage().maxRSS / 1024);`,
};

export async function* benchClient(): AsyncGenerator<Figure> {
  const sandbox = await startSandbox({ kind: "ghes" });
  const { id, pem } = sandbox.createApp({
    name: "Bench",
    permissions: { issues: "read" },
    hook: { url: "https://example.com" },
  });
  const installationId = String(sandbox.install(id, "octocat").id);
  const env = {
    host: sandbox.url,
    baseUrl: sandbox.apiUrl,
    appId: String(id),
    privateKey: pem,
    installationId,
  };

  async function run(name: keyof typeof PROGRAMS, expected: string): Promise<string[]> {
    const source = `const { ${Object.keys(env).join(", ")} } = process.env; ${PROGRAMS[name]}`;
    const words = (await node(["--input-type=module", "-e", source], env)).trim().split(" ");
    if (words[0] !== expected) throw new Error(`${name} printed ${words[0]}, not ${expected}.`);
    sandbox.requests.length = 0;
    return words;
  }
  const ms = (...what: Parameters<typeof run>) => milliseconds(() => run(...what));
  const peak = (count: string) => medians(3, async () => Number((await run("stream", count))[1]));

  try {
    const [token, octokitToken] = await medians(31, ms("token", "ghs_"), ms("octokitToken", "ghs_"));
    yield {
      work: "First installation token, new process",
      ours: token,
      beside: "`@octokit/auth-app`",
      theirs: octokitToken,
      unit: "ms",
      target: 1,
    };

    sandbox.seedDeliveries(id, 10_000);
    const [list, octokitList] = await medians(7, ms("list", "10000"), ms("octokitList", "10000"));
    yield {
      work: "List 10,000 deliveries",
      ours: list,
      beside: "Octokit's `paginate`",
      theirs: octokitList,
      unit: "ms",
      target: 0.8,
    };

    const [few] = await peak("10000");
    sandbox.seedDeliveries(id, 90_000);
    const [many] = await peak("100000");
    yield {
      work: "Memory for 100,000 deliveries",
      ours: many,
      beside: "10,000",
      theirs: few,
      unit: "MB",
      target: 1.25,
    };
  } finally {
    await sandbox.close();
  }
}
