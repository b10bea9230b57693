import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root } from "../processes.mts";
import { type Figure, medians, milliseconds, node } from "./measure.mts";

export async function* benchCommands(folder: string): AsyncGenerator<Figure> {
  const old = path.join(root, "examples/environments/app.yml");
  const next = path.join(folder, "app.yml");
  mkdirSync(folder);
  writeFileSync(next, readFileSync(old, "utf8").replace("contents: read", "contents: write"));
  const ms = (...args: string[]) => milliseconds(() => node(args));

  const bin = "dist/bin.js";
  const [theirs, validate, diff] = await medians(
    31,
    ms("-e", "0"),
    ms(bin, "validate", old),
    ms(bin, "diff", old, next),
  );
  const common = { beside: "`node -e 0`", theirs, unit: "ms", target: 4 };
  yield { ...common, work: "`validate`, new process", ours: validate };
  yield { ...common, work: "`diff`, new process", ours: diff };
}
