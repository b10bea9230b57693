import { spawnSync } from "node:child_process";
import path from "node:path";
import { root } from "../processes.mts";
import type { Stack, Stage } from "./stage.mts";

interface Finding {
  severity: string;
  path: string;
  message: string;
}

/**
 * Someone else's manifest may leave a URL to each environment, or ask for what GHES lacks. Where `validate` names
 * a stack's config as the cure, this applies it, as the stack's owner would.
 */
export async function fitStack(stage: Stage, stack: Stack): Promise<void> {
  const args = [path.join(root, "dist/bin.js"), "validate", "--json", "--stack", stack];
  const { stdout } = spawnSync(process.execPath, args, { cwd: stage.workspace.project, encoding: "utf8" });
  const { problems } = JSON.parse(stdout) as { problems: Finding[] };
  const cures: Record<string, string> = {};

  for (const key of ["omitPermissions", "omitEvents"]) {
    const lacking = problems.filter(
      ({ severity, message }) => severity === "error" && message.includes(`github-app:${key}`),
    );
    if (lacking.length > 0)
      cures[`github-app:${key}`] = lacking.map((problem) => problem.path.split(".")[1]).join(",");
  }
  for (const key of ["setupUrl", "callbackUrls"]) {
    if (problems.some(({ message }) => message.includes(`github-app:${key}`)))
      cures[`github-app:${key}`] = `https://${stack}.example.com/github`;
  }
  for (const [key, value] of Object.entries(cures))
    console.log(`$ pulumi config set --stack ${stack} ${key} ${value}`);
  if (Object.keys(cures).length > 0) await stage.workspace.configure(stack, cures);
}
