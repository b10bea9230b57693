import path from "node:path";
import { readBytes } from "../../provider/declaration/read/file";
import { readDeclaration } from "../../provider/declaration/read/index";
import type { Reading } from "../../provider/declaration/read/reading";

const STANDARD_INPUT = 0;

/** Reads what a command takes for a manifest: a path, a registration URL, or `-` for standard input. */
export function readArgument(argument: string): { file: string; reading: Reading } {
  if (/^https?:\/\//i.test(argument)) return { file: "registration URL", reading: readDeclaration(argument) };
  if (argument === "-")
    return { file: "standard input", reading: readDeclaration(readBytes(STANDARD_INPUT)) };
  return { file: path.resolve(argument), reading: readDeclaration(readBytes(argument)) };
}
