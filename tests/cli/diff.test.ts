import path from "node:path";
import { APP, PROJECT, repository, stackYaml } from "../declaration/support/repository";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const WRITING = APP.replace("contents: read", "contents: write");

function diffFiles(next: string, ...args: string[]) {
  return cli(["diff", "old.yml", "new.yml", ...args], { cwd: scratch({ "old.yml": APP, "new.yml": next }) });
}

async function changesSinceMain(cwd: string, ...args: string[]) {
  const { stdout } = await cli(["diff", "--base", "origin/main", "--format", "json", ...args], { cwd });
  return JSON.parse(stdout).changes;
}

describe("two files", () => {
  test("give each change with its risk and how it is applied", async () => {
    const { code, stdout } = await diffFiles(WRITING, "--format", "json");
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toEqual({
      changes: [
        {
          path: "default_permissions.contents",
          from: "read",
          to: "write",
          risk: "high",
          apply: "approval",
          meaning: expect.stringContaining("Contents"),
        },
      ],
    });
  });

  test("do not differ by format or order", async () => {
    const json = {
      default_events: ["push"],
      default_permissions: { contents: "read" },
      url: "https://example.com",
      name: "Review bot",
    };
    expect(await diffFiles(JSON.stringify(json), "--fail-on", "low")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("No changes."),
    });
  });

  test.each([
    [WRITING, "high", 1],
    [APP.replace("Review", "Other"), "high", 0],
    [APP.replace("Review", "Other"), "medium", 1],
    [APP.replace("contents: read", "contents: Write"), "high", 1],
    ["name: [", "high", 1],
  ])("gate case %#", async (next, risk, code) => {
    expect((await diffFiles(next, "--fail-on", risk)).code).toBe(code);
  });
});

describe("text from a manifest", () => {
  const text = "a` | @octocat <img src=x> <!--\n\n# Title\r\n::error::x 100%0A \x1b[2J";
  const hostile = JSON.stringify({
    description: text,
    default_permissions: { [text]: "read" },
    setup_url: "https://u:hunter2@example.com",
  });

  test("stays inside one code span of one Markdown cell", async () => {
    const { stdout } = await diffFiles(hostile, "--format", "markdown");
    const rows = stdout.split("\n").filter((line) => line.includes("octocat"));
    expect(rows.map((row) => row.split("|").length)).toEqual([8, 8]);
    expect(stdout.replace(/`[^`\n]+`/g, "")).not.toMatch(/octocat|Title|`/);
    expect(stdout).not.toMatch(/@octocat|<|hunter2/);
  });

  test("stays inside its annotation", async () => {
    const { stdout } = await diffFiles(hostile, "--format", "github");
    for (const line of stdout.trimEnd().split(/[\r\n]/))
      expect(line).toMatch(/^::(notice|warning) file=new.yml,/);
    expect(stdout).toContain("100%250A");
    expect(stdout).not.toMatch(/@octocat|hunter2/);
  });

  test("cannot steer a terminal, and shows no password in any format", async () => {
    expect((await diffFiles(hostile)).stdout).not.toMatch(/hunter2|^::|\r|[^b]\[2J/m);
    expect((await diffFiles(hostile, "--json")).stdout).toContain("https://***@example.com");
  });
});

describe("a project against a git ref", () => {
  const lock = "default_permissions: {contents: read}\ndefault_events: [push]\n";

  test("shows once what several stacks get", async () => {
    const { stdout } = await cli(["diff", "--base", "origin/main"], {
      cwd: repository(PROJECT, { "app.yml": WRITING }),
    });
    expect(stdout).toMatch(
      /^App app.yml in dev, prod \(revision \w+ -> \w+\)\n {2}high +default_permissions.contents: read -> write\n/,
    );
    expect(stdout).toContain("1 change: 1 high risk.");
  });

  test("leaves a locked stack out of an edit to the manifest", async () => {
    const cwd = repository({ ...PROJECT, "app.prod.lock.yml": lock }, { "app.yml": WRITING });
    expect(await changesSinceMain(cwd)).toMatchObject([
      { stack: "dev", file: "app.yml", line: 4, to: "write" },
    ]);
  });

  test("shows a promotion for its stack alone", async () => {
    const cwd = repository(
      { ...PROJECT, "app.prod.lock.yml": lock },
      { "app.prod.lock.yml": lock.replace("read", "write") },
    );
    expect(await changesSinceMain(cwd)).toMatchObject([
      { stack: "prod", file: "app.prod.lock.yml", risk: "high" },
    ]);
    expect(await changesSinceMain(cwd, "--stack", "dev")).toEqual([]);
  });

  test("reviews a stack's config, without its secrets", async () => {
    const config = {
      webhookUrl: "https://elsewhere.test/hook",
      webhookInsecureSsl: true,
      webhookSecret: "hunter2",
    };
    const changes = await changesSinceMain(repository(PROJECT, { "Pulumi.prod.yaml": stackYaml(config) }));
    expect(changes).toMatchObject([
      { path: "hook_attributes.url", risk: "high", apply: "automatic", file: "Pulumi.prod.yaml", line: 2 },
      {
        path: "github-app:webhookInsecureSsl",
        risk: "high",
        meaning: expect.stringContaining("TLS checks are off"),
      },
      { path: "github-app:webhookSecret", from: null, to: "[new secret]" },
    ]);
  });

  test("takes a changed encrypted webhook URL for a new host", async () => {
    const stack = (secure: string) => ({ "Pulumi.prod.yaml": stackYaml({ webhookUrl: { secure } }) });
    const cwd = repository({ ...PROJECT, ...stack("v1:a") }, stack("v1:b"));
    expect(await changesSinceMain(cwd)).toMatchObject([{ path: "github-app:webhookUrl", risk: "high" }]);
  });

  test("follows a moved manifest", async () => {
    const moved = {
      "app.yml": null,
      "apps/bot.yml": APP,
      "Pulumi.yaml": `name: bot\n${stackYaml({ apps: { bot: { manifest: "apps/bot.yml" } } })}`,
    };
    expect(await changesSinceMain(repository(PROJECT, moved))).toEqual([]);
  });

  test("shows a new stack in full, and flags one that is gone", async () => {
    const changes = await changesSinceMain(
      repository(PROJECT, { "Pulumi.prod.yaml": null, "Pulumi.qa.yaml": "" }),
    );
    expect(changes).toContainEqual(
      expect.objectContaining({ stack: "qa", path: "default_events.push", apply: "step" }),
    );
    expect(changes).toContainEqual(expect.objectContaining({ stack: "prod", path: "app", risk: "high" }));
  });

  test("does not let a broken base block its repair", async () => {
    const cwd = repository({ ...PROJECT, "app.yml": "name: [" }, { "app.yml": APP });
    expect((await cli(["diff", "--base", "origin/main"], { cwd })).code).toBe(0);
  });

  test("annotates by the path in the repository, from a folder within it", async () => {
    const root = repository({ "a, b/app.yml": APP }, { "a, b/app.yml": WRITING });
    const cwd = path.join(root, "a, b");
    for (const file of [[], ["app.yml"]]) {
      const { stdout } = await cli(["diff", ...file, "--base", "origin/main", "--format", "github"], { cwd });
      expect(stdout).toMatch(
        /^::warning file=a%2C b\/app.yml,line=4,title=high risk::default_permissions.contents: /,
      );
    }
  });

  test.each([
    [["--base", "origin/gone"], 1, /no commit named "origin\/gone".*fetch-depth/],
    [["--base=--output=x"], 1, /no commit named/],
    [["app.yml"], 2, /two manifests/],
    [["--base", "HEAD", "--fail-on", "severe"], 2, /low, medium, high/],
  ])("explains %j", async (args, code, message) => {
    expect(await cli(["diff", ...args], { cwd: repository(PROJECT) })).toMatchObject({
      code,
      stderr: expect.stringMatching(message),
    });
  });
});
