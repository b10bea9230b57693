import { rmSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:https";
import { selfSigned, serve } from "../github/mock-host";
import { Project } from "../support/engine";
import { github } from "../support/github";

test("a GHES behind a private CA is reached by up, and by refresh and commands without the file", async () => {
  const sandbox = await github({ kind: "ghes" });
  const { cert, key } = await selfSigned();
  const front = createServer({ cert, key }, (incoming, outgoing) => {
    const { method, headers } = incoming;
    incoming.pipe(
      request(sandbox.url + incoming.url, { method, headers }, (reply) =>
        reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
      ),
    );
  });
  const { id, pem } = sandbox.createApp({ name: "Bot", owner: "acme" });
  const project = new Project({ manifest: { name: "Bot" }, files: { "ca.pem": key + cert } });
  const stack = await project.stack("dev", sandbox, {
    host: `https://127.0.0.1:${await serve(front)}`,
    appId: id,
  });
  await stack.setSecret("privateKey", pem);

  expect((await stack.up({ fails: true })).output).toContain("caFile");
  stack.configure({ caFile: "ca.pem" });
  await stack.up({ unattended: true });

  rmSync(project.file("ca.pem"));
  await stack.refresh({}, "--expect-no-changes");
  expect(await project.cli(["status", "--check"])).toMatchObject({ code: 0 });
  await stack.expectHidden([pem, key]);
});
