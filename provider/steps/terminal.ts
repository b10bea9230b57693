import { closeSync, openSync } from "node:fs";
import { WriteStream } from "node:tty";

const MAX_BLANK_LINES = 40;

/**
 * Writes straight to the terminal that Pulumi runs in, if there is one.
 * Pulumi's live display hides a provider's output at 80 columns, and redraws its table over as many lines
 * above the cursor as the table is tall. Blank lines after the text give it that room.
 */
export function writePastDisplay(lines: string[]): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(process.platform === "win32" ? "\\\\.\\CONOUT$" : "/dev/tty", "r+");
    const terminal = new WriteStream(descriptor).on("error", () => undefined);
    const fitted = lines.map((line) => (line.includes("://") ? line : line.slice(0, terminal.columns || 80)));
    const blank = Math.min(Math.max((terminal.rows || 24) - lines.length, 1), MAX_BLANK_LINES);
    terminal.write(`\r\n${fitted.join("\r\n")}${"\r\n".repeat(blank)}`, () => terminal.destroy());
  } catch {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
