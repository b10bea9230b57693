import { writeFileSync } from "node:fs";
import path from "node:path";
import { commentServer, TOKEN } from "../declaration/support/comment-server";
import { APP, PROJECT, repository } from "../declaration/support/repository";
import { cli } from "../support/cli";
import { scratch } from "../support/scratch";

const PUBLIC = `${APP}public: true\n`;

function review(manifest: string, env: object) {
  return cli(["diff", "--base", "origin/main", "--comment"], {
    cwd: repository(PROJECT, { "app.yml": manifest }),
    env,
  });
}

test("keeps one comment up to date, however long the thread", async () => {
  const chatter = Array.from({ length: 150 }, (_, id) => ({
    id,
    body: "Hi",
    user: { login: "mona", type: "User" },
  }));
  const { env, comments, writes } = await commentServer({ comments: chatter });

  await review(APP, env);
  expect(writes).toEqual([]);
  await review(PUBLIC, env);
  await review(PUBLIC, env);
  expect(writes).toEqual(["POST"]);
  expect(comments[150]?.body).toContain("| **High** | `public` |");
  await review(APP, env);
  expect(writes).toEqual(["POST", "PATCH"]);
  expect(comments[150]?.body).toContain("No changes.");
});

test("updates a user's own comment, and never a stranger's copy of it", async () => {
  const { env, comments, writes } = await commentServer({ login: "mona" });
  await review(PUBLIC, env);
  const copy = { id: 1, body: comments[0]!.body, user: { login: "stranger", type: "User" } };
  comments.unshift({ ...copy });
  await review(APP, env);
  expect(writes).toEqual(["POST", "PATCH"]);
  expect(comments).toEqual([copy, expect.objectContaining({ body: expect.stringContaining("No changes.") })]);
});

test("cuts a review that is too long for a comment", async () => {
  const { env, comments } = await commentServer();
  await review(APP + Array.from({ length: 2000 }, (_, n) => `  - event_${n}\n`).join(""), env);
  expect(comments[0]?.body).toContain("too long for a comment");
});

test("says on the pull request that a manifest cannot be read", async () => {
  const { env, comments } = await commentServer();
  expect((await review("name: [", env)).code).toBe(1);
  expect(comments[0]?.body).toMatch(/incomplete[^]*app.yml:1: Invalid YAML/);
});

test("a read-only token is expected from a fork, and a failure otherwise", async () => {
  const { env } = await commentServer({ readOnly: true });
  const event = path.join(scratch(), "event.json");
  writeFileSync(
    event,
    JSON.stringify({ pull_request: { number: 7, head: { repo: { full_name: "mona/bot" } } } }),
  );

  const fork = await review(PUBLIC, { ...env, GITHUB_EVENT_PATH: event, GITHUB_REF: "" });
  expect(fork).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("public"),
    stderr: expect.stringContaining("fork"),
  });
  const own = await review(PUBLIC, env);
  expect(own).toMatchObject({ code: 1, stderr: expect.stringContaining("pull-requests: write") });
  expect(own.stderr).not.toContain(TOKEN);
});

test.each([
  ["GITHUB_TOKEN", /Set GITHUB_TOKEN/],
  ["GITHUB_REF", /--pr NUMBER/],
  ["GITHUB_REPOSITORY", /--repo OWNER/],
])("says what to do without %s", async (name, cure) => {
  const { env } = await commentServer();
  expect(await review(PUBLIC, { ...env, [name]: "" })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(cure),
  });
});
