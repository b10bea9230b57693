import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Forbids `files` to import from the named folders, which keeps imports running one way. */
const layer = (files, forbidden, packages = []) => ({
  files: [files],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: [{ regex: `^(\\.\\./)+(provider/)?(${forbidden.join("|")})(/|$)` }], paths: packages },
    ],
  },
});
const outer = ["sdk", "cli", "sandbox"];
const pulumi = ["@pulumi/pulumi"];

export default defineConfig(
  { ignores: ["dist", "coverage", "tests/fixtures"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }] },
  },
  {
    files: ["{provider,sdk,cli,sandbox}/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
    },
  },
  { files: ["**/*.{js,cjs,cts}"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["tests/**"],
    languageOptions: { globals: globals.jest },
    rules: { "@typescript-eslint/no-non-null-assertion": "off" },
  },
  layer("provider/declaration/**", [...outer, "resources", "steps", "github"], pulumi),
  layer("provider/github/**", [...outer, "resources", "steps"], pulumi),
  layer("provider/steps/**", [...outer, "resources"], pulumi),
  layer("provider/resources/**", outer, pulumi),
  layer("sandbox/**", ["sdk", "cli", "resources", "steps", "github"], pulumi),
);
