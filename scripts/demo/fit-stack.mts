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
  async function set(key: string, value: string): Promise<void> {
    if (!value) return;
    console.log(`$ pulumi config set --stack ${stack} github-app:${key} ${value}`);
    await stage.workspace.configure(stack, { [`github-app:${key}`]: value });
  }
  const found = validate(stage, stack);
  const curedBy = (key: string): Finding[] =>
    found.filter(({ message }) => message.includes(`github-app:${key}`));

  for (const key of ["setupUrl", "callbackUrls"]) {
    if (curedBy(key).length > 0) await set(key, `https://${stack}.example.com/github`);
  }
  const permissions = namesOf(curedBy("omitPermissions"));
  await set("omitPermissions", permissions);
  // An event goes with the permission that it needs.
  const events = permissions
    ? validate(stage, stack).filter(({ path }) => path.startsWith("default_events."))
    : curedBy("omitEvents");
  await set("omitEvents", namesOf(events));
}

function validate({ workspace }: Stage, stack: Stack): Finding[] {
  const args = [path.join(root, "dist/bin.js"), "validate", "--json", "--stack", stack];
  const { stdout } = spawnSync(process.execPath, args, { cwd: workspace.project, encoding: "utf8" });
  return (JSON.parse(stdout) as { problems: Finding[] }).problems;
}

function namesOf(findings: Finding[]): string {
  return findings.flatMap(({ severity, path }) => (severity === "error" ? path.split(".")[1] : [])).join(",");
}
