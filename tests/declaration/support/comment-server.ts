import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

export const TOKEN = "ghs_workflowtoken";
const THREAD = "/repos/acme/bot/issues/7/comments";
const BOT = { login: "github-actions[bot]", type: "Bot" };

export interface Comment {
  id: number;
  body: string;
  user: { login: string; type: string };
}

const servers: ReturnType<typeof createServer>[] = [];
afterAll(() => servers.forEach((server) => server.close()));

/** GitHub's issue-comment endpoints for pull request 7 of acme/bot. With `login`, the token is that user's. */
export async function commentServer({ comments = [] as Comment[], readOnly = false, login = "" } = {}) {
  const writes: string[] = [];
  const refusal = (status: number, message: string) =>
    [status, { message, documentation_url: "https://docs.github.com" }] as const;

  function answer(method: string, { pathname, searchParams }: URL, body: string): readonly [number, object] {
    if (pathname === "/user" && login) return [200, { login }];
    if (method === "GET" && pathname === THREAD) {
      const size = Number(searchParams.get("per_page") ?? 30);
      const start = (Number(searchParams.get("page") ?? 1) - 1) * size;
      return [200, comments.slice(start, start + size)];
    }
    if (readOnly || pathname === "/user") return refusal(403, "Resource not accessible by integration");
    if (body.length > 0 && JSON.parse(body).body.length > 65_536) return refusal(422, "Body is too long");
    writes.push(method);
    if (method === "POST" && pathname === THREAD) {
      const comment = {
        id: 9000 + comments.length,
        body: JSON.parse(body).body,
        user: login ? { login, type: "User" } : BOT,
      };
      comments.push(comment);
      return [201, comment];
    }
    const comment = comments.find(({ id }) => pathname === `/repos/acme/bot/issues/comments/${id}`);
    return method === "PATCH" && comment
      ? [200, Object.assign(comment, JSON.parse(body))]
      : refusal(404, "Not Found");
  }

  const server = createServer(async (request, response) => {
    const [status, reply] =
      request.headers.authorization === `Bearer ${TOKEN}`
        ? answer(request.method!, new URL(request.url!, "http://127.0.0.1"), await text(request))
        : refusal(401, "Bad credentials");
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");

  const env = {
    GITHUB_API_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    GITHUB_REPOSITORY: "acme/bot",
    GITHUB_REF: "refs/pull/7/merge",
    GITHUB_EVENT_PATH: "",
    GITHUB_TOKEN: TOKEN,
    GH_TOKEN: "",
    no_proxy: "127.0.0.1",
  };
  return { env, comments, writes };
}
