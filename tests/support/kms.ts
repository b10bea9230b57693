import crypto from "node:crypto";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { text } from "node:stream/consumers";
import { serve } from "../github/mock-host";
import { unwrapKey } from "./unwrap.mts";

/** The environment that keeps the AWS SDK on a loopback endpoint, with test credentials and no other source of any. */
export const awsEnv = (endpoint: string) => ({
  AWS_ENDPOINT_URL_KMS: endpoint,
  AWS_ACCESS_KEY_ID: "AKIDTEST",
  AWS_SECRET_ACCESS_KEY: "test-secret",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_CONFIG_FILE: "/dev/null",
  AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
  AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: "false",
  AWS_PROFILE: "",
  AWS_REGION: "eu-west-1",
  AWS_MAX_ATTEMPTS: "1",
});

/** Keeps this process's AWS SDK on that endpoint, whatever the machine's environment says. */
export function isolateAws(endpoint: string) {
  for (const name of Object.keys(process.env))
    if (/^AWS_|_proxy$/i.test(name)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, awsEnv(endpoint));
  // The SDK must be the one inside Jest, which sees this environment.
  expect(createRequire(__filename)("@aws-sdk/client-kms")).toBe(jest.requireActual("@aws-sdk/client-kms"));
}

function refuse(type: string, message: string): never {
  throw Object.assign(new Error(message), { type });
}

function need(input: object, expected: object) {
  for (const [name, value] of Object.entries(expected))
    if (input[name] !== value) refuse("ValidationException", `${name} must be ${value}`);
}

/** The calls of AWS KMS that a key store makes, from AWS's API reference. It really unwraps and signs. */
export async function startKms() {
  const keys = new Map<string, { state: string; material?: crypto.KeyObject; token?: string }>();
  const aliases = new Map<string, string>();
  const wrapping = crypto.generateKeyPairSync("rsa", { modulusLength: 4096 });
  const spki = (key: crypto.KeyObject) => key.export({ type: "spki", format: "der" }).toString("base64");
  const kms = { keys, aliases, denied: false, lagging: new Set<string>(), address: "" };

  function keyOf(id: string, state?: string) {
    const key = keys.get(id) ?? refuse("NotFoundException", `${id} is not found.`);
    if (!state || key.state === state) return key;
    return refuse(
      key.state === "Disabled" ? "DisabledException" : "KMSInvalidStateException",
      `${id} is ${key.state}.`,
    );
  }
  const resolve = (id: string) => aliases.get(id) ?? id;
  const metadata = (Arn: string) => {
    const { state } = keyOf(Arn);
    return { KeyMetadata: { Arn, KeyId: Arn.split("/")[1], KeyState: state, Enabled: state === "Enabled" } };
  };

  const actions = {
    CreateKey(input) {
      need(input, { Origin: "EXTERNAL", KeySpec: "RSA_2048", KeyUsage: "SIGN_VERIFY" });
      const arn = `arn:aws:kms:eu-west-1:111122223333:key/${crypto.randomUUID()}`;
      keys.set(arn, { state: "PendingImport" });
      return metadata(arn);
    },
    DescribeKey: ({ KeyId }) => metadata(resolve(KeyId)),
    CreateAlias({ AliasName, TargetKeyId }) {
      if (!/^alias\/[\w/-]{1,250}$/.test(AliasName)) refuse("InvalidAliasNameException", AliasName);
      if (aliases.has(AliasName)) refuse("AlreadyExistsException", AliasName);
      keyOf(TargetKeyId);
      aliases.set(AliasName, TargetKeyId);
    },
    UpdateAlias({ AliasName, TargetKeyId }) {
      keyOf(resolve(AliasName));
      keyOf(TargetKeyId);
      aliases.set(AliasName, TargetKeyId);
    },
    GetParametersForImport(input) {
      need(input, { WrappingAlgorithm: "RSA_AES_KEY_WRAP_SHA_256", WrappingKeySpec: "RSA_4096" });
      const ImportToken = (keyOf(input.KeyId).token = crypto.randomBytes(24).toString("base64"));
      return { ImportToken, PublicKey: spki(wrapping.publicKey) };
    },
    ImportKeyMaterial(input) {
      const key = keyOf(input.KeyId, "PendingImport");
      need(input, { ImportToken: key.token, ExpirationModel: "KEY_MATERIAL_DOES_NOT_EXPIRE" });
      key.material = unwrapKey(Buffer.from(input.EncryptedKeyMaterial, "base64"), wrapping.privateKey);
      key.state = "Enabled";
    },
    GetPublicKey: ({ KeyId }) => ({
      PublicKey: spki(crypto.createPublicKey(keyOf(resolve(KeyId), "Enabled").material)),
    }),
    Sign(input) {
      need(input, { MessageType: "RAW", SigningAlgorithm: "RSASSA_PKCS1_V1_5_SHA_256" });
      const { material } = keyOf(resolve(input.KeyId), "Enabled");
      return {
        Signature: crypto.sign("sha256", Buffer.from(input.Message, "base64"), material).toString("base64"),
      };
    },
    DisableKey: ({ KeyId }) => void (keyOf(KeyId).state = "Disabled"),
  };

  const server = createServer(async (request, reply) => {
    const action = String(request.headers["x-amz-target"]).replace("TrentService.", "");
    const answer = (status: number, body = {}) =>
      reply.writeHead(status, { "content-type": "application/x-amz-json-1.1" }).end(JSON.stringify(body));
    try {
      const input = JSON.parse(await text(request));
      if (kms.denied || !request.headers.authorization?.includes("AKIDTEST/"))
        refuse("AccessDeniedException", `Not authorized to perform kms:${action}`);
      if (kms.lagging.delete(action)) refuse("NotFoundException", "The key is not found yet.");
      answer(200, actions[action](input));
    } catch (error) {
      answer(400, { __type: error.type ?? "InvalidCiphertextException", message: error.message });
    }
  });
  kms.address = `http://127.0.0.1:${await serve(server)}`;
  return kms;
}
