import { styleText } from "node:util";
import type { Running } from "./workspace.mts";

export function heading(text: string): void {
  console.log(`\n${styleText(["bold", "magenta"], text)}`);
}

/** Shows a run's lines about steps and changes as they come, then its summary. Throws its diagnostics if it fails. */
export async function showRun({ child, output, done }: Running): Promise<void> {
  const shown = new Set<string>();
  child.stdout?.on("data", () => {
    const lines = output().match(
      /(\[(automatic|step|approval)\] |Waiting for you: |Open http|warning: ).*(?=\n)/g,
    );
    for (const line of lines ?? []) {
      if (!shown.has(line)) console.log(`  ${line}`);
      shown.add(line);
    }
  });
  const result = await done;
  if (result.code !== 0)
    throw new Error(result.output.slice(Math.max(result.output.indexOf("Diagnostics:"), 0)));
  const summary = /^Resources:\n([^]*?)\n\n/m.exec(`${result.stdout}\n`)?.[1];
  if (summary) console.log(`  Resources: ${summary.trim().replace(/\n\s*/g, ", ")}`);
}
