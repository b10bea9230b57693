import { readFileSync } from "node:fs";
import { messageOf, UserError } from "../declaration/user-error";

/** The certificates of a CA bundle, and nothing else: such a file may hold a private key too. */
export function readAuthorities(file: string): string {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    throw new UserError(
      `The caFile cannot be read (${messageOf(error)}). Check its path, which in a stack starts from Pulumi.yaml.`,
    );
  }
  const certificates = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (certificates) return certificates.join("\n");
  throw new UserError(`The caFile ${file} holds no PEM certificate. Export the CA's certificate as PEM.`);
}
