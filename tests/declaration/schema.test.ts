import { readFileSync } from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import fc from "fast-check";
import { root } from "../support/cli";
import { manifests, SEEDED } from "./support/arbitraries";

const accepts = new Ajv({ allowUnionTypes: true }).compile(
  JSON.parse(readFileSync(path.join(root, "app.schema.json"), "utf8")),
);

test("it accepts what the catalog knows", () => {
  fc.assert(
    fc.property(manifests, (manifest) => accepts({ ...manifest, name: "Bot" })),
    SEEDED,
  );
  expect(accepts({ default_events: null, default_permissions: null })).toBe(true);
});

test.each([
  { permissions: {} },
  { default_permissions: { isues: "read" } },
  { default_permissions: { workflows: "read" } },
  { default_events: ["installation"] },
])("it refuses %j", (manifest) => expect(accepts(manifest)).toBe(false));
