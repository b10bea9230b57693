import { createHash, createPublicKey, generateKeyPair } from "node:crypto";
import { promisify } from "node:util";
import type { App, AppKey } from "./records";
import { found, Refusal } from "./refusal";
import { remove, type World } from "./world";

const MAX_KEYS = 25;

export const KEY_SHAPE = {
  modulusLength: 2048,
  publicKeyEncoding: { type: "spki", format: "pem" },
  privateKeyEncoding: { type: "pkcs1", format: "pem" },
} as const;

export async function newPem(): Promise<string> {
  return (await promisify(generateKeyPair)("rsa", KEY_SHAPE)).privateKey;
}

/** Keeps the public half only, as GitHub does. */
export function addKey(world: World, app: App, pem: string): AppKey {
  if (app.keys.length >= MAX_KEYS) throw new Refusal(422, `An app can have at most ${MAX_KEYS} private keys`);
  const publicKey = createPublicKey(pem);
  const der = publicKey.export({ type: "spki", format: "der" });
  const key = {
    sha256: createHash("sha256").update(der).digest("base64"),
    sha1: createHash("sha1")
      .update(der)
      .digest("hex")
      .replace(/..(?!$)/g, "$&:"),
    publicKey,
    createdAt: world.now(),
    lag: world.quirks.newKeyRefusals,
  };
  app.keys.push(key);
  return key;
}

export function deleteKey(world: World, app: App, sha256: string): void {
  const key = found(app.keys.find((candidate) => candidate.sha256 === sha256));
  if (app.keys.length === 1) {
    throw new Refusal(422, "You cannot delete the only private key. Generate a new key first.");
  }
  remove(app.keys, key);
  key.lag = world.quirks.deletedKeyGrace;
  app.deletedKeys.push(key);
}
