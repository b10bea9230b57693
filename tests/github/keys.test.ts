import { execFileSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { InvalidKeyError, parsePrivateKey } from "../../provider/github/keys";
import { keyObject, privateKey as pem, publicKey } from "./mock-host";

const pkcs8 = keyObject.export({ type: "pkcs8", format: "pem" }).toString();
const base64 = (text: string | Buffer) => Buffer.from(text).toString("base64");
const utf16 = Buffer.from(`\ufeff${pem}`, "utf16le");
const asPem = ({ privateKey }: { privateKey: typeof keyObject }) =>
  privateKey.export({ type: "pkcs8", format: "pem" }).toString();

test.each(
  Object.entries({
    "PKCS#1": pem,
    "PKCS#8": pkcs8,
    "literal \\n": pem.replaceAll("\n", "\\n"),
    "literal \\r\\n, escaped twice": pem.replaceAll("\n", "\\\\r\\\\n"),
    "spaces for line breaks": pem.replaceAll("\n", " "),
    "no line breaks": pem.replaceAll("\n", ""),
    CRLF: pem.replaceAll("\n", "\r\n"),
    indented: pem.replace(/^/gm, "\t  "),
    "a JSON string": JSON.stringify(pkcs8).replaceAll("/", "\\/"),
    "single quotes": `'${pem}'`,
    "a line of a .env file": `PRIVATE_KEY=${JSON.stringify(pem)}`,
    "dashes that an editor prettified": pem.replaceAll("-----", "—–"),
    "the wrong label": pem.replaceAll("RSA ", ""),
    "the body alone": pem.replace(/-.*-\n/g, ""),
    base64: base64(pem),
    "wrapped, quoted base64": `"${base64(pkcs8).replace(/.{76}/g, "$&\r\n")}"\n`,
    "base64 of UTF-16": base64(utf16),
    "a BOM": `\ufeff${pem}`,
    "UTF-16LE": utf16,
    "UTF-16BE": Buffer.from(utf16).swap16(),
    DER: keyObject.export({ type: "pkcs8", format: "der" }),
  }),
)("reads a key as %s", (_name, spelling) => {
  expect(parsePrivateKey(spelling)).toMatchObject({ pkcs1: pem, pkcs8 });
});

test("fingerprints equal openssl's", () => {
  const openssl = (args: string, input: string | Buffer) =>
    execFileSync("openssl", args.split(" "), { input, stdio: "pipe" });
  const der = openssl("rsa -pubout -outform DER", pem);
  expect(parsePrivateKey(pem)).toMatchObject({
    sha256: openssl("base64", openssl("sha256 -binary", der)).toString().trim(),
    sha1: openssl("sha1 -c", der).toString().trim().split(" ").at(-1),
  });
});

const encrypted = { format: "pem", cipher: "aes-128-cbc", passphrase: "secret" } as const;
const publicPem = publicKey.export({ type: "spki", format: "pem" }).toString();

test.each([
  ["is empty", " \n"],
  ["public key", publicPem],
  ["public key", base64(publicPem)],
  ["public key", "ssh-rsa AAAAB3NzaC1yc2EAAAADAQAB me@laptop"],
  ["encrypted", keyObject.export({ type: "pkcs1", ...encrypted }).toString()],
  ["encrypted", keyObject.export({ type: "pkcs8", ...encrypted }).toString()],
  ["OpenSSH", pem.replaceAll("RSA", "OPENSSH")],
  ["certificate", pem.replaceAll("RSA PRIVATE KEY", "CERTIFICATE")],
  ["fingerprint", `SHA256:${parsePrivateKey(pem).sha256}`],
  ["fingerprint", parsePrivateKey(pem).sha256],
  ["fingerprint", parsePrivateKey(pem).sha1],
  ["client secret", "0123456789abcdef".repeat(3).slice(0, 40)],
  ["client id", "Iv23liAbCdEfGhIjKlMn"],
  ["token", `ghs_${"a1".repeat(18)}`],
  ["path of a file", "~/Downloads/bot.2026-01-01.private-key.pem"],
  ["path of a file", "C:\\new\\robot"],
  ["not expanded", "${{ secrets.PRIVATE_KEY }}"],
  ["first line", pem.split("\n")[0]!],
  ["cut off or damaged", pem.slice(0, 900)],
  ["cut off or damaged", pem.split("\n").toSpliced(5, 1).join("\n")],
  ["several keys", pem + asPem(generateKeyPairSync("rsa", { modulusLength: 1024 }))],
  ["1024 bits", asPem(generateKeyPairSync("rsa", { modulusLength: 1024 }))],
  ["type ec", asPem(generateKeyPairSync("ec", { namedCurve: "P-256" }))],
  ["over 1 MB", "A".repeat(2 ** 21)],
  ["not in PEM format", "correct-horse-battery-staple"],
])("says %j and quotes nothing (%#)", (explanation, input) => {
  const read = () => parsePrivateKey(input);
  expect(read).toThrow(InvalidKeyError);
  expect(read).toThrow(explanation);
  for (const piece of input.slice(0, 500).match(/\S{16}/g) ?? []) expect(read).not.toThrow(piece);
});
