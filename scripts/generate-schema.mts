// Writes app.schema.json from the built package. With --check, fails if the file is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";

const file = fileURLToPath(new URL("../app.schema.json", import.meta.url));
const { manifestJsonSchema } = createRequire(import.meta.url)(
  "../dist/provider/declaration/json-schema.js",
) as {
  manifestJsonSchema(): object;
};
const text = await format(JSON.stringify(manifestJsonSchema()), {
  ...(await resolveConfig(file)),
  filepath: file,
});

if (!process.argv.includes("--check")) writeFileSync(file, text);
else if (readFileSync(file, "utf8").replaceAll("\r\n", "\n") !== text) {
  console.error("app.schema.json is out of date. Build, then run: node scripts/generate-schema.mts");
  process.exitCode = 1;
}
