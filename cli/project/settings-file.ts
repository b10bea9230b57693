import { formatProblem } from "../../provider/declaration/problem";
import { decode } from "../../provider/declaration/read/decode";
import { lineIn, parseDocument } from "../../provider/declaration/read/document";
import { Unreadable } from "../../provider/declaration/read/reading";
import { isEncrypted, NAMESPACE } from "../../provider/declaration/stack-config";
import { UserError } from "../../provider/declaration/user-error";
import { isRecord } from "../../provider/declaration/values";
import { displayPath, type Tree } from "./tree";

/** `Pulumi.yaml` or `Pulumi.<stack>.yaml`. */
export interface SettingsFile {
  file: string;
  content: Record<string, unknown>;
  /** The keys of our namespace under `config`, without the prefix. */
  values: Record<string, unknown>;
  /** The line of a key such as `github-app:apps.bot.name`, or of its nearest parent. */
  lineOf(key: string): number | undefined;
}

const PREFIX = `${NAMESPACE}:`;

export function readSettingsFile(tree: Tree, file: string): SettingsFile {
  try {
    const { value, lines, problems } = parseDocument(decode(tree.read(file) ?? Buffer.alloc(0)));
    if (problems[0]) throw new Unreadable(problems[0].message, problems[0].line);
    const content = isRecord(value) ? value : {};
    const values = Object.entries(isRecord(content.config) ? content.config : {})
      .filter(([key]) => key.startsWith(PREFIX))
      .map(([key, held]) => [key.slice(PREFIX.length), unwrap(held)]);
    const lineOf = (key: string): number | undefined =>
      lines.has(`config.${key.split(".")[0]}`) ? lineIn(lines, `config.${key}`) : undefined;
    return { file, content, values: Object.fromEntries(values), lineOf };
  } catch (failure) {
    if (!(failure instanceof Unreadable)) throw failure;
    const { line, message } = failure;
    throw new UserError(formatProblem({ severity: "error", path: "", line, message }, displayPath(file)));
  }
}

/** `Pulumi.yaml` may give a value as `{ value: ... }` or `{ default: ... }`. */
function unwrap(held: unknown): unknown {
  return isRecord(held) && !isEncrypted(held) ? (held.value ?? held.default ?? held) : held;
}
