import path from "node:path";
import { pathToFileURL } from "node:url";
import { UserError } from "../../provider/declaration/user-error";
import { loadManifest } from "../../sdk/load-manifest";
import { scratch } from "../support/scratch";

const fileWith = (text: string) => path.join(scratch({ "app.yml": text }), "app.yml");

test("loads a file by path or URL, and leaves to the stack what the stack can cure", () => {
  const name = "x".repeat(40);
  const source = fileWith(
    `name: ${name}\ndefault_permissions: {issues: read}\ndefault_events: [push]\nlogo: a.png\n`,
  );
  const expected = {
    name,
    permissions: { issues: "read" },
    events: ["push"],
    source,
    warnings: [expect.stringContaining(`${source}:4: logo: `)],
  };
  expect(loadManifest(source)).toEqual(expected);
  expect(loadManifest(pathToFileURL(source))).toEqual(expected);
});

test("loads a registration URL", () => {
  expect(loadManifest("https://github.com/settings/apps/new?issues=read")).toEqual({
    permissions: { issues: "read" },
  });
});

test("lists every reading problem with its line", () => {
  const load = () => loadManifest(fileWith("events: [push]\npublic: maybe\n"));
  expect(load).toThrow(UserError);
  expect(load).toThrow(/app\.yml:1: events: /);
  expect(load).toThrow(/app\.yml:2: public: /);
});

test("says what is wrong with a path", () => {
  expect(() => loadManifest(path.join(scratch(), "app.yml"))).toThrow(/no such file/);
  expect(() => loadManifest(scratch())).toThrow(/is a folder/);
});
