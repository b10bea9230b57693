import { Composer, type CST, type ErrorCode, Lexer, LineCounter, Parser } from "yaml";
import { Unreadable } from "./reading";

const DEEPEST = 64;
const TOO_DEEP = `The file nests more than ${DEEPEST} levels deep, and a manifest needs 2. Check that it is the right one.`;

const INDENT =
  "Check the indentation, and that each list item starts with a dash and each key ends with a colon.";
const QUOTE = "Put the value in single quotes.";

/** The parser's own messages can quote the file, which may hold a secret. */
const CURES: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "Indent with spaces, not tabs.",
  BAD_DQ_ESCAPE: `A backslash in double quotes starts an escape. ${QUOTE}`,
  BAD_SCALAR_START: `A value cannot start with this character. ${QUOTE}`,
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that contains ": " in quotes.',
  MISSING_CHAR: `A quote, bracket, dash or colon is missing. ${INDENT}`,
};

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;

/** Editors allow comments in JSON. Blanking them keeps every line where it was. */
function asJson(text: string): string | undefined {
  if (!/^\s*[{/]/.test(text)) return undefined;
  const bare = text.replace(STRING_OR_COMMENT, (match) =>
    match.startsWith('"') ? match : match.replace(/./g, " "),
  );
  return /^\s*\{\s*["“]/.test(bare) ? bare : undefined;
}

/** What a merge or a paste leaves behind. The parser would misname these, or take them for part of a key. */
const DEBRIS: [line: RegExp, message: string][] = [
  [/^<{7} /, "The file has a merge conflict. Resolve it."],
  [/^```/, "The file has a Markdown code fence. Remove the lines of backticks."],
  [
    /^ *(\u00a0[ \u00a0]*(-|"?\w+"?:)|("?\w+"?:|-)\u00a0)/,
    "This line has a no-break space, as text copied from a web page does. Replace it with a plain space.",
  ],
];

function refuseDebris(text: string): void {
  const lines = text.split("\n");
  for (const [pattern, message] of DEBRIS) {
    const index = lines.findIndex((line) => pattern.test(line));
    if (index >= 0) throw new Unreadable(message, index + 1);
  }
}

/** Parses YAML or JSON into its one root node. One parser reads both, so both have line numbers. */
export function parseSyntax(text: string): { root: unknown; lineAt(offset: number): number } {
  refuseDebris(text);
  const json = asJson(text);
  const lines = new LineCounter();
  const lineAt = (offset: number): number => lines.linePos(offset).line;
  const composer = new Composer({ uniqueKeys: false, schema: json ? "json" : "core" });
  const documents = [...composer.compose(tokenize(json ?? text, lines), true)];

  const [fault] = documents.flatMap((document) => document.errors);
  if (fault) {
    const cause = json
      ? "JSON. Check the commas, brackets and straight double quotes."
      : `YAML. ${CURES[fault.code] ?? INDENT}`;
    throw new Unreadable(`Invalid ${cause}`, lineAt(fault.pos[0]));
  }
  const [first, second] = documents.filter(
    ({ contents }) => contents && contents.range[0] < contents.range[1],
  );
  if (second) {
    throw new Unreadable(
      'The file holds more than one YAML document. Remove the "---", or split the file.',
      lineAt(second.range[0]),
    );
  }
  return { root: first?.contents, lineAt };
}

/** Feeds the parser by hand, to stop at the first token that is stray or nests too deep. */
function* tokenize(text: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error") return;
    }
    if (parser.stack.length > DEEPEST) throw new Unreadable(TOO_DEEP, lines.lineStarts.length);
  }
  yield* parser.end();
}
