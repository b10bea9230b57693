// Stands for Vault's Transit engine, in plain data, because the search puts the world back and a real Vault cannot be.
import { createPublicKey, generateKeyPairSync, type KeyObject, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { unwrapKey } from "../support/unwrap.mts";
import { fingerprintOf } from "./keys.mts";

interface TransitKey {
  versions: { key: KeyObject; publicKey: string; sha256: string }[];
  /** The first version that signs. */
  least: number;
}

const wrapping = generateKeyPairSync("rsa", { modulusLength: 2048 });
const spki = (key: KeyObject) => key.export({ type: "spki", format: "pem" }) as string;
const refusal = (status: number, ...errors: string[]) => ({ status, errors });

export async function startTransit() {
  const keys: Record<string, TransitKey> = {};

  function add(name: string, ciphertext: string) {
    const key = unwrapKey(Buffer.from(ciphertext, "base64"), wrapping.privateKey);
    const version = { key, publicKey: spki(createPublicKey(key)), sha256: fingerprintOf(key) };
    (keys[name] ??= { versions: [], least: 1 }).versions.push(version);
  }

  /** Without a number, the latest. */
  function signerOf(name: string, version?: number) {
    const { versions = [], least = 1 } = keys[name] ?? {};
    const number = version || versions.length;
    return number >= least ? versions[number - 1] : undefined;
  }

  const routes = {
    "GET wrapping_key": () => ({ data: { public_key: spki(wrapping.publicKey) } }),
    "GET keys"(name: string) {
      if (!keys[name]) return refusal(404);
      const { versions, least } = keys[name];
      const listed = Object.fromEntries(versions.map((each, at) => [at + 1, { public_key: each.publicKey }]));
      return { data: { type: "rsa-2048", imported_key: true, min_encryption_version: least, keys: listed } };
    },
    "POST keys import": (name: string, { ciphertext }) =>
      keys[name]
        ? refusal(500, "the import path cannot be used with an existing key")
        : add(name, ciphertext),
    "POST keys import_version": (name: string, { ciphertext }) =>
      keys[name] ? add(name, ciphertext) : refusal(500, `no key found with name ${name}`),
    "POST keys config"(name: string, { min_encryption_version }) {
      if (!keys[name]) return refusal(400, `no existing key named ${name} could be found`);
      keys[name].least = min_encryption_version ?? keys[name].least;
    },
    "DELETE keys": (name: string) => void Reflect.deleteProperty(keys, name),
    "POST sign"(name: string, { input, key_version }) {
      if (!keys[name]) return refusal(400, "signing key not found");
      const signer = signerOf(name, key_version);
      if (!signer) return refusal(500, "requested version for signing is not allowed");
      const signature = sign("sha256", Buffer.from(input, "base64"), signer.key).toString("base64");
      return { data: { signature: `vault:v${key_version}:${signature}` } };
    },
  };

  const server = createServer(async (request, reply) => {
    const [route, name, action = ""] = request.url.split("/").slice(3);
    const body = JSON.parse((await text(request)) || "{}");
    const handle = routes[`${request.method} ${route} ${action}`.trim()];
    const answer = transit.sealedAfter-- > 0 ? handle(name, body) : refusal(503, "Vault is sealed");
    reply.writeHead(answer ? (answer.status ?? 200) : 204).end(JSON.stringify(answer));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const transit = {
    keys,
    env: { VAULT_ADDR: `http://127.0.0.1:${server.address().port}`, VAULT_TOKEN: "model" },
    /** How many more requests it answers. */
    sealedAfter: Infinity,
    signerOf,
    close: () => server.close().closeAllConnections(),
  };
  return transit;
}
