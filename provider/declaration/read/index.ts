import { error } from "../problem";
import { isRecord } from "../values";
import { decode } from "./decode";
import { lineIn, parseDocument } from "./document";
import { readMapping } from "./mapping";
import { type Reading, Unreadable } from "./reading";
import { findLink, parseLink } from "./registration-link";

/**
 * Reads Probot's YAML, manifest JSON or a registration URL, told apart by content. Bad input is reported in
 * `problems`, never thrown. Whether GitHub would accept what is declared is for `checkManifest` to say.
 */
export function readDeclaration(input: Uint8Array | string): Reading {
  let text = "";
  let linkLine: number | undefined;
  try {
    text = decode(typeof input === "string" ? Buffer.from(input) : input);
    const found = findLink(text);
    linkLine = found?.line;
    const document = found ? parseLink(found.link) : parseDocument(text);
    if (!isRecord(document.value)) throw new Unreadable(notAMapping(document.value));

    const { manifest, problems } = readMapping(document.value);
    const lineOf = (path: string): number | undefined => linkLine ?? lineIn(document.lines, path);
    const located = [...document.problems, ...problems].map((problem) => ({
      ...problem,
      line: problem.line ?? lineOf(problem.path),
    }));
    return { manifest, problems: located, text, lineOf };
  } catch (failure) {
    if (!(failure instanceof Unreadable)) throw failure;
    const problem = { ...error("", failure.message), line: linkLine ?? failure.line };
    return { problems: [problem], text, lineOf: () => undefined };
  }
}

function notAMapping(value: unknown): string {
  const found =
    value === null ? "is empty, or all comments" : Array.isArray(value) ? "holds a list" : "holds no keys";
  return `The file ${found}. A manifest has keys such as name, default_permissions and default_events, or is a registration URL.`;
}
