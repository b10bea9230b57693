import { userWhoRevoked, verifyWebhookSignature } from "../../sdk/client";

// GitHub's published test vector.
const secret = "It's a Secret to Everybody";
const body = "Hello, World!";
const signature = "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";

test.each([[secret], [["new", secret]], [[secret, undefined]]])("accepts a signature under %j", (secrets) => {
  expect(verifyWebhookSignature({ body, signature, secrets })).toBe(true);
  expect(verifyWebhookSignature({ body: Buffer.from(body), signature, secrets })).toBe(true);
});

test.each([
  { body: `${body}\n` },
  { secrets: "other" },
  { signature: undefined },
  { signature: "" },
  { signature: signature.slice(0, -1) },
  { signature: signature.replace("256", "1") },
])("rejects %j", (change) => {
  expect(verifyWebhookSignature({ body, signature, secrets: secret, ...change })).toBe(false);
});

test("a missing secret and a parsed body are mistakes, not bad signatures", () => {
  expect(() => verifyWebhookSignature({ body, signature, secrets: ["", undefined] })).toThrow(
    /No webhook secret/,
  );
  expect(() => verifyWebhookSignature({ body: JSON.parse("{}"), signature, secrets: secret })).toThrow(
    /raw body/,
  );
});

test("recognises a revoked authorization and nothing else", () => {
  const payload = { action: "revoked", sender: { id: 1, login: "octocat" } };
  expect(userWhoRevoked("github_app_authorization", payload)).toEqual({ id: "1", login: "octocat" });
  expect(userWhoRevoked("installation", payload)).toBeUndefined();
  expect(userWhoRevoked("github_app_authorization", null)).toBeUndefined();
});
