import { compactVerify, decodeJwt } from "jose";
import type { App, AppKey } from "../model/records";
import { Refusal } from "../model/refusal";
import type { World } from "../model/world";
import { UNDECODABLE } from "./context";

const MAX_LIFETIME_SECONDS = 600;

export async function verifyJwt(world: World, jwt: string): Promise<{ app: App; key: AppKey }> {
  let claims: Record<string, unknown>;
  try {
    claims = decodeJwt(jwt);
  } catch {
    throw new Refusal(401, UNDECODABLE);
  }
  const app = issuer(world, claims.iss);
  const key = await signingKey(world, app, jwt);
  checkTimes(claims, Math.floor(world.now() / 1000));
  return { app, key };
}

function issuer(world: World, iss: unknown): App {
  const byId = (typeof iss === "number" || typeof iss === "string") && /^\d+$/.test(String(iss));
  const app = world.everRegistered.find((candidate) =>
    byId ? candidate.id === Number(iss) : candidate.clientId === iss && world.host.has("clientIdIssuer"),
  );
  if (!app && !byId) throw new Refusal(401, "'Issuer' claim ('iss') must be an Integer");
  if (!app) throw new Refusal(404, "Integration not found");
  if (!world.apps.includes(app)) throw new Refusal(404, world.quirks.deletedAppMessage);
  return app;
}

async function signingKey(world: World, app: App, jwt: string): Promise<AppKey> {
  if (app.keys.length === 0) throw new Refusal(401, "Integration must generate a public key");
  for (const key of [...app.keys, ...app.deletedKeys]) {
    const verified = await compactVerify(jwt, key.publicKey, { algorithms: ["RS256"] }).catch(
      () => undefined,
    );
    if (!verified) continue;
    const deleted = !app.keys.includes(key);
    const lagging = key.lag > 0;
    if (lagging) key.lag--;
    // While GitHub lags, a new key is not there yet and a deleted one still is.
    if (deleted === lagging) return key;
    throw new Refusal(401, deleted ? world.quirks.deletedKeyMessage : UNDECODABLE);
  }
  throw new Refusal(401, UNDECODABLE);
}

function checkTimes({ iat, exp }: Record<string, unknown>, now: number): void {
  if (typeof iat !== "number" || !Number.isInteger(iat) || iat > now) {
    throw new Refusal(
      401,
      "'Issued at' claim ('iat') must be an Integer representing the time that the assertion was issued",
    );
  }
  if (typeof exp !== "number" || exp <= now) {
    throw new Refusal(
      401,
      "'Expiration time' claim ('exp') must be a numeric value representing the future time at which the assertion expires",
    );
  }
  if (exp > now + MAX_LIFETIME_SECONDS) {
    throw new Refusal(401, "'Expiration time' claim ('exp') is too far in the future");
  }
}
