// `npm run bench [-- engine|commands|client ...]`: each figure is a ratio of two things timed in turn in this run.
import { cpus } from "node:os";
import path from "node:path";
import { format } from "prettier";
import { benchClient } from "./bench/client.mts";
import { benchCommands } from "./bench/commands.mts";
import { benchEngine } from "./bench/engine.mts";
import type { Figure } from "./bench/measure.mts";
import { table } from "./markdown.mts";
import { temporaryFolder } from "./processes.mts";

const groups = { engine: benchEngine, commands: benchCommands, client: benchClient };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(groups);
const unknown = chosen.find((name) => !Object.hasOwn(groups, name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(groups).join(", ")}.`);
  process.exit(2);
}

const folder = temporaryFolder("bench");

function row({ work, beside, ours, theirs, unit, target }: Figure): string[] {
  const ratio = ours / theirs;
  const amount = (value: number): string => `${Number(value.toPrecision(3))} ${unit}`;
  const verdict = target === undefined ? "" : `${target}x, ${ratio <= target ? "met" : "**missed**"}`;
  return [work, amount(ours), beside, amount(theirs), `${ratio.toFixed(2)}x`, verdict];
}

const rows: string[][] = [];
for (const name of chosen) {
  for await (const figure of groups[name as keyof typeof groups](path.join(folder, name))) {
    rows.push(row(figure));
    console.error(row(figure).join("  "));
  }
}
console.log(
  `\n${cpus().length} cores of ${cpus()[0]?.model}, ${process.platform}, Node ${process.version}\n`,
);
console.log(
  await format(table(["Work", "Took", "Beside", "Took", "Ratio", "Target"], rows), { parser: "markdown" }),
);
