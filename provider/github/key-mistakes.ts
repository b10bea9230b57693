const DOWNLOAD = "Use the .pem file that GitHub gave you when you generated a key in the app's settings.";

/** What people hand over in place of a key, first match first. No text of theirs is quoted. */
const MISTAKES: [pattern: RegExp, explanation: string][] = [
  [/^$/, `is empty. If it comes from a variable or a CI secret, check that it is set. ${DOWNLOAD}`],
  [
    /BEGIN ENCRYPTED|Proc-Type: ?4,ENCRYPTED/,
    "is encrypted with a passphrase. Decrypt it with: openssl pkey -in encrypted.pem -out key.pem",
  ],
  [/BEGIN OPENSSH|^PuTTY-User-Key/, `looks like an OpenSSH or PuTTY key, which is for SSH. ${DOWNLOAD}`],
  [/BEGIN PGP/, `looks like a PGP key. ${DOWNLOAD}`],
  [
    /BEGIN [A-Z ]*PRIVATE KEY\W*$/,
    "is cut off after its first line. Put a value of several lines in quotes, or encode the file as base64.",
  ],
  [/(BEGIN|END) [A-Z ]*PRIVATE KEY/, "is cut off or damaged. Copy the whole file again, from BEGIN to END."],
  [/PUBLIC KEY|^(ssh-(rsa|ed25519|dss)|ecdsa-sha2-\S+) /, `looks like a public key. ${DOWNLOAD}`],
  [/BEGIN [A-Z ]*CERTIFICATE/, `looks like a certificate. ${DOWNLOAD}`],
  [
    /^(SHA-?(256|1):|[\w+/]{43}=$|([\da-f]{2}:){15})/i,
    `looks like a key's fingerprint, which is all that GitHub keeps of it. ${DOWNLOAD}`,
  ],
  [/^[\da-f]{40}$/i, `looks like a client secret or a webhook secret. ${DOWNLOAD}`],
  [/^Iv(1\.|\d\d)\w+$/, `looks like a client id. ${DOWNLOAD}`],
  [/^\d+$/, `looks like an app id. ${DOWNLOAD}`],
  [/^(gh[pousr]_|github_pat_|eyJ[\w-]+\.)/, `looks like a token. ${DOWNLOAD}`],
  [/^(\$\{?[\w{]|%\w+%$)/, "looks like a variable that was not expanded. Pass the variable's value."],
  [
    /^(~|\.{0,2}[/\\]|[a-z]:|file:).{0,300}$|^.{1,300}\.(pem|key|txt)$/i,
    "looks like the path of a file. Pass the file's content.",
  ],
];

/** Ends the sentence "The private key ..." for text that is no usable key. */
export function explainKeyMistake(text: string): string {
  return MISTAKES.find(([pattern]) => pattern.test(text))?.[1] ?? `is not in PEM format. ${DOWNLOAD}`;
}
