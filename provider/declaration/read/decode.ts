import { Unreadable } from "./reading";

export const LARGEST_FILE = 1_000_000;
const TOO_LARGE = "The file is over 1 MB, too large for a manifest. Check that it is the right one.";

/** Turns a file into text with `\n` line ends, however an editor or a shell saved it. */
export function decode(bytes: Uint8Array): string {
  if (bytes.length > LARGEST_FILE) throw new Unreadable(TOO_LARGE);
  const text = toText(Buffer.from(bytes))
    .replace(/^\ufeff+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
  if (text.includes("\0"))
    throw new Unreadable("This is a binary file. A manifest is YAML, JSON or a registration URL.");
  // DOS tools end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** The first character of any manifest is ASCII or a byte-order mark, so its zero bytes give the encoding away. */
function toText(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return fromUtf32(bytes, (at) => bytes.readUInt32LE(at));
  if (/^0000(feff|00..)/.test(start)) return fromUtf32(bytes, (at) => bytes.readUInt32BE(at));
  const encoding = /^(fffe|..00)/.test(start)
    ? "utf-16le"
    : /^(feff|00..)/.test(start)
      ? "utf-16be"
      : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return skipUndecodableComments(new TextDecoder(encoding).decode(bytes));
  }
}

function fromUtf32(bytes: Buffer, read: (at: number) => number): string {
  const points = Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => read(index * 4));
  return points.map((point) => (point <= 0x10ffff ? String.fromCodePoint(point) : "\0")).join("");
}

/** A legacy code page cannot be told from its bytes. That does no harm in a comment, but a value would be garbled. */
function skipUndecodableComments(text: string): string {
  const garbled = text.split(/\r\n?|\n/).findIndex((line) => !/^\s*#/.test(line) && line.includes("\ufffd"));
  if (garbled < 0) return text;
  throw new Unreadable("This line is not valid UTF-8. Save the file as UTF-8.", garbled + 1);
}
