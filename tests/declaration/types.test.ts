import path from "node:path";
import ts from "typescript";
import { root } from "../support/cli";
import { scratch } from "../support/scratch";

const GOOD = [
  '{ permissions: { contents: "write", organization_projects: "admin" }, events: ["push"] }',
  '{ permissions: { contents: "read", ...unlisted({ widgets: "write" }) }, events: [unlisted("widget")] }',
];
const BAD = [
  '{ permissions: { content: "read" } }',
  '{ permissions: { workflows: "read" } }',
  '{ events: ["psuh"] }',
];

test("a wrong name or level fails to compile", () => {
  const module = JSON.stringify(path.join(root, "dist/provider/declaration/app-manifest"));
  const declarations = [...GOOD, ...BAD].map(
    (literal, index) => `const app${index}: AppManifest = ${literal};`,
  );
  const source = [...declarations, `import { type AppManifest, unlisted } from ${module};`].join("\n");
  const file = path.join(scratch({ "index.ts": source }), "index.ts");

  const program = ts.createProgram([file], {
    strict: true,
    types: [],
    lib: ["lib.es2022.d.ts"],
    skipLibCheck: true,
  });
  const lines = ts
    .getPreEmitDiagnostics(program)
    .map(({ file, start }) => file!.getLineAndCharacterOfPosition(start!).line);
  expect(lines).toEqual(BAD.map((_, index) => GOOD.length + index));
});
