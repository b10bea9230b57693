import path from "node:path";
import { formatLock, lockPathFor, readLock } from "../../provider/declaration/lock-file";
import type { Manifest } from "../../provider/declaration/manifest";
import { resolveStack } from "../../provider/declaration/resolve";
import { revisionOf, sharedPart } from "../../provider/declaration/revision";
import { scratch } from "../support/scratch";

const DECLARED: Manifest = {
  name: "Bot",
  description: "Reviews",
  url: "https://example.com",
  hook_attributes: { url: "https://example.com/hook", active: false },
  public: true,
  default_permissions: { issues: "write", contents: "read" },
  default_events: ["push", "issues"],
};

const lockWith = (text: string) => path.join(scratch({ "app.prod.lock.yml": text }), "app.prod.lock.yml");

// Stacks and lock files hold these values. If this fails, mend the code and not the test.
test("revisions are the same in every release", () => {
  expect([{}, DECLARED].map(revisionOf)).toEqual(["723aca9d7eaf", "e845222e06ed"]);
});

describe("a lock file", () => {
  test("sits beside its manifest", () => {
    expect(lockPathFor(path.join("apps", "bot.json"), "acme/bot/prod")).toBe(
      path.join("apps", "bot.prod.lock.yml"),
    );
  });

  test("holds the revision, and no name or URL", () => {
    const text = formatLock({ shared: DECLARED, from: "dev" });
    expect(text).toContain(`# Revision ${revisionOf(DECLARED)}, promoted from dev.`);
    expect(text).not.toMatch(/Bot|example\.com/);
    expect(revisionOf(readLock(lockWith(text))!)).toBe(revisionOf(DECLARED));
  });

  test("may be absent", () => {
    expect(readLock(path.join(scratch(), "app.prod.lock.yml"))).toBeUndefined();
  });

  test.each([
    ["# pulumi-github-app lock, format 2\nsettings: {}\n", /format 2.*Upgrade/],
    ["public: false\nname: Bot\n", /:2: name: A lock holds only/],
    ["", /empty/],
  ])("is refused as %j", (text, cause) => {
    expect(() => readLock(lockWith(text))).toThrow(cause);
  });
});

describe("a stack", () => {
  test("takes the whole shared part from its lock", () => {
    const lock: Manifest = { default_permissions: { checks: "read" } };
    const { name, url, hook_attributes } = DECLARED;
    expect(resolveStack({ declared: DECLARED, lock, config: {} })).toEqual({
      manifest: { name, url, hook_attributes, ...lock },
      shared: lock,
      revision: revisionOf(lock),
    });
  });

  test("keeps its revision through its own names, URLs and omissions", () => {
    const config = {
      name: "Bot dev",
      webhookUrl: "https://dev.example.com",
      omitPermissions: ["contents"],
      omitEvents: ["push"],
    };
    expect(resolveStack({ declared: DECLARED, config })).toEqual({
      manifest: {
        ...DECLARED,
        name: "Bot dev",
        hook_attributes: { url: "https://dev.example.com", active: false },
        default_permissions: { issues: "write" },
        default_events: ["issues"],
      },
      shared: sharedPart(DECLARED),
      revision: revisionOf(DECLARED),
    });
  });

  test("leaves a mistyped value for the check to report", () => {
    const declared = { default_events: "push", description: 5 } as unknown as Manifest;
    expect(resolveStack({ declared, config: { omitEvents: ["push"] } }).manifest).toEqual(declared);
  });
});
