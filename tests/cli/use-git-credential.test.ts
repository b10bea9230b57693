import { execFile, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import http from "node:http";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { listAll, withToken } from "../../provider/github/api";
import { serve } from "../github/mock-host";
import { sandboxApp } from "../github/sandbox-app";
import { bin, cli } from "../support/cli";
import { scratch } from "../support/scratch";

let world: Awaited<ReturnType<typeof sandboxApp>>;
let url: string;
let folder: string;
/** The repositories that the last token reached. */
let reach: string[];

function git(cwd: string, ...args: string[]) {
  const env = {
    ...process.env,
    ...world.env,
    GIT_CONFIG_GLOBAL: path.join(folder, "gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_TERMINAL_PROMPT: "0",
    GIT_ASKPASS: "",
  };
  return promisify(execFile)("git", args, { cwd, env });
}

/** Serves git as GitHub does: to `x-access-token` with a token that the sandbox says reaches the repository. */
const gitHost: http.RequestListener = async (request, response) => {
  const { pathname, search } = new URL(request.url!, url);
  const [user, token = "none"] = atob(request.headers.authorization?.slice("Basic ".length) ?? "").split(":");
  const caller = withToken({ ...world.endpoint, token });
  const repositories = await listAll<{ full_name: string }>(
    caller,
    "/installation/repositories",
    "repositories",
  ).catch(() => []);
  reach = repositories.map(({ full_name }) => full_name);
  if (user !== "x-access-token" || !reach.some((name) => pathname.startsWith(`/${name}.git/`))) {
    return void response.writeHead(401, { "www-authenticate": 'Basic realm="GitHub"' }).end();
  }
  const { stdout } = spawnSync("git", ["http-backend"], {
    input: await buffer(request),
    env: {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: "1",
      PATH_INFO: pathname,
      QUERY_STRING: search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers["content-type"],
    },
  });
  const headEnd = stdout.indexOf("\r\n\r\n");
  const headers = stdout.toString("utf8", 0, headEnd).split("\r\n");
  response
    .writeHead(
      200,
      headers.flatMap((line) => line.split(": ")),
    )
    .end(stdout.subarray(headEnd + 4));
};

beforeAll(async () => {
  world = await sandboxApp();
  url = `http://127.0.0.1:${await serve(http.createServer(gitHost))}`;
  folder = scratch({
    gitconfig: "[user]\nname = Test\nemail = test@example.com\n",
    "source/README.md": "Hello",
  });
  const source = path.join(folder, "source");
  for (const line of ["init", "add .", "commit -m First", "clone --bare . ../acme/web.git"]) {
    await git(source, ...line.split(" "));
  }
});

async function clone(repository: string, ...settings: string[]) {
  const helper = `!"${process.execPath}" "${bin}" git-credential --host ${url} --api-url ${world.sandbox.apiUrl}`;
  const config = [`credential.helper=${helper}`, ...settings].flatMap((setting) => ["-c", setting]);
  const target = scratch();
  await git(target, ...config, "clone", `${url}/${repository}.git`, ".");
  return readFileSync(path.join(target, "README.md"), "utf8");
}

test("git clones with the only installation's token", async () => {
  expect(await clone("acme/web")).toBe("Hello");
  expect(reach).toHaveLength(3);
});

test("with useHttpPath, the token reaches that repository alone", async () => {
  expect(await clone("acme/web", "credential.useHttpPath=true")).toBe("Hello");
  expect(reach).toEqual(["acme/web"]);
});

test("git shows why there is no token", async () => {
  await expect(clone("octocat/dotfiles", "credential.useHttpPath=true")).rejects.toThrow(
    /not installed on octocat\/dotfiles/,
  );
});

test.each([
  ["get", () => "protocol=http\nhost=127.0.0.1:1\n"],
  ["get", () => `protocol=https\nhost=${world.env.GHE_HOST}\n`],
  ["store", () => `protocol=http\nhost=${world.env.GHE_HOST}\n`],
])("%s says nothing unless git wants a token for this very host (%#)", async (operation, input) => {
  const requests = world.sandbox.requests.length;
  expect(await cli(["git-credential", operation], { env: world.env, input: input() })).toEqual({
    code: 0,
    stdout: "",
    stderr: "",
  });
  expect(world.sandbox.requests).toHaveLength(requests);
});
