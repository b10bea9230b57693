// Making an RSA key takes longer than a whole sequence of moves, so every sequence gets the same ones.
import crypto, { createHash, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import { built } from "../../scripts/processes.mts";

const { KEY_SHAPE } = built("sandbox/model/keys");
const pool: { pem: string; sha256: string }[] = [];
let taken = 0;

export function fingerprintOf(key: KeyObject | string) {
  const der = createPublicKey(key).export({ type: "spki", format: "der" });
  return createHash("sha256").update(der).digest("base64");
}

export function nextKey() {
  if (taken === pool.length) {
    const pem = generateKeyPairSync("rsa", KEY_SHAPE).privateKey;
    pool.push({ pem, sha256: fingerprintOf(pem) });
  }
  return pool[taken++].pem;
}

/** Has the sandbox hand out the pool's keys, from the first. */
export function reuseKeys() {
  taken = 0;
  crypto.generateKeyPair = (_type, _shape, done) => done(null, { privateKey: nextKey() });
}

/** The keys in a store that are named anywhere in `value`. */
export const storedKeysIn = (value: unknown) =>
  (JSON.stringify(value)?.match(/(?<=keystore:vault\?)[^"]+/g) ?? []).map((query) =>
    Object.fromEntries(new URLSearchParams(query)),
  );

export const accepts = (app, key?: { sha256: string }) =>
  app.keys.some(({ sha256 }) => sha256 === key?.sha256);

/** Whether there is a key anywhere in `value` that the app has on GitHub, as a PEM or in a store that signs with it. */
export function holdsKeyOf({ app, transit }, value: unknown) {
  const text = JSON.stringify(value) ?? "";
  return (
    pool.some((key) => accepts(app, key) && text.includes(key.pem.split("\n")[10])) ||
    storedKeysIn(value).some(({ key, version }) => accepts(app, transit.signerOf(key, Number(version))))
  );
}
