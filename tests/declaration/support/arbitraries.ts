import fc from "fast-check";
import { EVENTS } from "../../../provider/declaration/catalog/events";
import { PERMISSIONS } from "../../../provider/declaration/catalog/permissions";
import type { Level, Manifest } from "../../../provider/declaration/manifest";

export const SEEDED = { seed: 20261221, numRuns: 200 };

const awkward = [
  "no",
  "null",
  "1.0",
  "a: b",
  "# c",
  "- d",
  "*e",
  "'",
  '"',
  "&amp;",
  "a+b %20",
  "\n",
  "é한🙂",
  "// f",
];
const text = fc
  .array(fc.oneof(fc.string({ unit: "grapheme", minLength: 1 }), fc.constantFrom(...awkward)), {
    minLength: 1,
    maxLength: 3,
  })
  .map((parts) => parts.join(""));
const url = fc.webUrl({ withQueryParameters: true, withFragments: true });
const permission = fc
  .constantFrom(...Object.entries(PERMISSIONS))
  .chain(([name, { levels }]) => fc.constantFrom<Level>(...levels).map((level) => [name, level] as const));

export const manifests: fc.Arbitrary<Manifest> = fc.record(
  {
    name: text,
    description: text,
    url,
    hook_attributes: fc.record(
      { url, active: fc.boolean() },
      { requiredKeys: ["url"], noNullPrototype: true },
    ),
    callback_urls: fc.uniqueArray(url, { maxLength: 3 }),
    setup_url: url,
    setup_on_update: fc.boolean(),
    request_oauth_on_install: fc.boolean(),
    public: fc.boolean(),
    default_permissions: fc.array(permission, { maxLength: 6 }).map((entries) => Object.fromEntries(entries)),
    default_events: fc.uniqueArray(fc.constantFrom(...Object.keys(EVENTS)), { maxLength: 6 }),
  },
  { requiredKeys: ["default_permissions"], noNullPrototype: true },
);

/** The same manifest with every mapping and list in reverse. */
export function reversed<T>(value: T): T {
  if (Array.isArray(value)) return value.toReversed() as T;
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(
    Object.entries(value)
      .reverse()
      .map(([key, held]) => [key, reversed(held)]),
  ) as T;
}
