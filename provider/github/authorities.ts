import { readFileSync } from "node:fs";
import { UserError } from "../declaration/user-error";

/** The certificates of a CA bundle, and nothing else: such a file may hold a private key too. */
export function readAuthorities(file: string): string {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UserError(`Cannot read the CA file ${file} (${code}). Give the path of a PEM file.`);
  }
  return certificatesIn(text, `The CA file ${file}`).join("\n");
}

export function certificatesIn(text: string, source = "The CA"): string[] {
  // PEM is ASCII, so without its NULs a UTF-16 file reads the same.
  const ascii = text.replaceAll("\0", "").replace(/\r\n?/g, "\n");
  const certificates = ascii.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (certificates) return certificates;
  throw new UserError(
    `${source} holds no PEM certificate. Convert a DER file with: openssl x509 -inform der -in ca.cer -out ca.pem`,
  );
}
