import { verify } from "node:crypto";
import { getApp, ownerOf } from "../../provider/github/app";
import { createAppClient } from "../../provider/github/app-client";
import { convertManifest } from "../../provider/github/conversion";
import { getHookConfig } from "../../provider/github/hook-config";
import {
  deleteInstallation,
  findInstallation,
  listInstallationRepositories,
} from "../../provider/github/installations";
import { claimsOf, mockHost, privateKey, publicKey, refusal } from "./mock-host";

test("a JWT is signed, backdated, reused, and renewed before it expires", async () => {
  const { client, clock } = await mockHost([]);
  const jwt = await client.jwt();
  const [header, claims, signature] = jwt.split(".");
  expect(
    verify("sha256", Buffer.from(`${header}.${claims}`), publicKey, Buffer.from(signature!, "base64url")),
  ).toBe(true);
  expect(claimsOf(jwt)).toEqual({ iss: 7, iat: clock.time / 1000 - 60, exp: clock.time / 1000 + 540 });

  clock.time += 400_000;
  expect(await client.jwt()).toBe(jwt);
  clock.time += 80_000;
  expect(claimsOf(await client.jwt()).exp).toBe(clock.time / 1000 + 540);
});

test("a client id can be the issuer, and anything else is refused unquoted", async () => {
  const { host } = await mockHost([]);
  const jwt = await createAppClient({ host, appId: "Iv23liAbCdEf", privateKey }).jwt();
  expect(claimsOf(jwt).iss).toBe("Iv23liAbCdEf");
  expect(() => createAppClient({ host, appId: privateKey, privateKey })).toThrow(
    /^(?!.*BEGIN)The app id must be a number/,
  );
});

test.each([
  [3600, "'Expiration time' claim ('exp') must be a numeric value representing the future time"],
  [3600, "'Expiration' claim ('exp') must be a numeric value representing the future time"],
  [-3600, "'Issued at' claim ('iat') must be an Integer representing the time that the assertion was issued"],
])("learns that GitHub's clock is off by %i s, once", async (offset, message) => {
  const serverNow = Math.floor(Date.now() / 1000) + offset;
  const { client, seen } = await mockHost(({ headers }) => {
    const { iat, exp } = claimsOf(headers.authorization);
    const date = new Date(serverNow * 1000).toUTCString();
    return iat <= serverNow && serverNow < exp ? { body: { id: 7 } } : refusal(401, message, { date });
  });
  await getApp(client);
  await getApp(client);
  expect(seen).toHaveLength(3);
});

test("old GHES gets its preview media types, and github.com does not", async () => {
  const { client, host, transport, seen } = await mockHost(({ method, headers }) => {
    const preview = { GET: "machine-man", POST: "fury", DELETE: "gambit" }[method];
    if (!headers.accept!.includes(`application/vnd.github.${preview}-preview+json`)) {
      return refusal(415, "You must specify a custom media type in the 'Accept' header.");
    }
    return { body: { id: 7, pem: "key", html_url: "https://git.test/github-apps/old-bot" } };
  });
  expect(await getApp(client)).toMatchObject({ slug: "old-bot", permissions: {}, events: [] });
  expect(await convertManifest({ host, transport, code: "abc" })).toMatchObject({ pem: "key" });
  await deleteInstallation(client, "1");

  const dotcom = createAppClient({ host: { ...host, kind: "github.com" }, transport, appId: 7, privateKey });
  await expect(getApp(dotcom)).rejects.toThrow("415");
  expect(seen.at(-1)!.headers.accept).toBe("application/vnd.github+json");
});

test("an enterprise has a slug where others have a login", async () => {
  const account = { id: 3, slug: "acme", name: "Acme" };
  const { client } = await mockHost([
    {
      body: [
        { id: 1, account: { login: "acme" } },
        { id: 2, account },
      ],
    },
  ]);
  expect(await findInstallation(client, { type: "enterprise", login: "ACME" })).toMatchObject({ id: "2" });
  expect(ownerOf({ owner: { ...account, id: "3" } })).toEqual({ type: "enterprise", login: "acme" });
});

test("a name cannot leave its place in the path", async () => {
  const { client, seen } = await mockHost([refusal(404, "Not Found")]);
  await findInstallation(client, { type: "user", login: "a/../b?c" });
  expect(seen[0]!.path).toBe("/users/a%2F..%2Fb%3Fc/installation");
  await expect(findInstallation(client, "..")).rejects.toThrow(/name or an id is missing/);
});

test("a hook config is read however it is spelled", async () => {
  const { client } = await mockHost([{ body: { insecure_ssl: 1, secret: "" } }, refusal(404, "Not Found")]);
  expect(await getHookConfig(client)).toEqual({
    url: "",
    contentType: "form",
    insecureSsl: true,
    hasSecret: false,
  });
  expect(await getHookConfig(client)).toBeUndefined();
});

test("a new token that GitHub does not know yet gets a few seconds", async () => {
  const repository = { id: "5", name: "site", full_name: "acme/site" };
  const { client, clock } = await mockHost([
    { status: 201, body: { token: "ghs_new" } },
    refusal(401, "Bad credentials"),
    { body: { repositories: [repository] } },
  ]);
  expect(await listInstallationRepositories(client, "1")).toEqual([repository]);
  expect(clock.waits).toEqual([1000]);
});
