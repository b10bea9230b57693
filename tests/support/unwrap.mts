import { createDecipheriv, createPrivateKey, type KeyObject, privateDecrypt } from "node:crypto";

/** Opens a key that was wrapped for import into a store, as PKCS#11's CKM_RSA_AES_KEY_WRAP has it. */
export function unwrapKey(wrapped: Buffer, wrappingKey: KeyObject) {
  const length = wrappingKey.asymmetricKeyDetails.modulusLength / 8;
  const aes = privateDecrypt({ key: wrappingKey, oaepHash: "sha256" }, wrapped.subarray(0, length));
  const decipher = createDecipheriv("id-aes256-wrap-pad", aes, Buffer.from("a65959a6", "hex"));
  const der = Buffer.concat([decipher.update(wrapped.subarray(length)), decipher.final()]);
  return createPrivateKey({ key: der, format: "der", type: "pkcs8" });
}
