import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { commentServer } from "../declaration/support/comment-server";
import { APP, PROJECT, repository } from "../declaration/support/repository";
import { cli, root } from "../support/cli";

const FOLDER = path.join(root, "examples/workflows");
const PREFIX = "npx pulumi-github-app ";

function scriptsOf(name: string) {
  const { jobs } = parse(readFileSync(path.join(FOLDER, name), "utf8")) as {
    jobs: Record<string, { steps: { run?: string }[] }>;
  };
  return Object.values(jobs).flatMap(({ steps }) => steps.flatMap(({ run }) => run ?? []));
}

/** The arguments of each of our commands in a workflow, as the shell would pass them on a pull request to main. */
function commandsOf(name: string) {
  return scriptsOf(name)
    .filter((script) => script.startsWith(PREFIX))
    .map((script) =>
      script
        .slice(PREFIX.length)
        .replace(/ >>.*/, "")
        .replace("$GITHUB_BASE_REF", "main")
        .replaceAll('"', "")
        .split(" "),
    );
}

test("the review workflow validates, summarizes, comments and gates", async () => {
  const { env, comments } = await commentServer();
  const cwd = repository(PROJECT, { "app.yml": `${APP}public: true\n` });
  const results = [];
  for (const args of commandsOf("review.yml")) results.push(await cli(args, { cwd, env }));
  expect(results).toMatchObject([
    { code: 0, stdout: "" },
    { code: 0, stdout: expect.stringContaining("| **High** |") },
    { code: 1, stdout: expect.stringMatching(/^::warning file=app.yml,line=7,/) },
  ]);
  expect(comments).toHaveLength(1);
});

test("the drift workflow uses a command and a flag that exist", async () => {
  const [command, flag] = commandsOf("drift.yml")[0]!;
  const { stdout } = await cli([command!, "--help"]);
  expect(stdout).toContain(`Usage: pulumi-github-app ${command}`);
  expect(stdout).toContain(flag);
});

test.each(readdirSync(FOLDER))("%s splices no expression into a script", (name) => {
  expect(scriptsOf(name).join("\n")).not.toContain("${{");
});
