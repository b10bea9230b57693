// The two OAuth endpoints that programs call. They are on the site, not the API, and refuse with HTTP 200.
import { createHash } from "node:crypto";
import { SECONDS, wantsOfflineAccess } from "../model/oauth";
import type { App } from "../model/records";
import type { World } from "../model/world";
import { formOf, type Site, type Visit } from "./context";
import { oauthError } from "./oauth-errors";

type OAuthParameters = Record<string, string | undefined>;
type Reply = Record<string, string | number>;
type Grant = (world: World, app: App, parameters: OAuthParameters) => Reply;

const GRANTS = new Map<string, Grant>([
  ["authorization_code", exchangeCode],
  ["refresh_token", refresh],
  ["urn:ietf:params:oauth:grant-type:device_code", pollDevice],
]);

export function oauthTokenRoutes(site: Site, world: World): void {
  site.post("/login/oauth/access_token", async (c) => {
    const parameters = await parametersOf(c);
    const app = world.appByClientId(parameters.client_id);
    if (!app) return send(c, oauthError("incorrect_client_credentials"));
    const grant = GRANTS.get(parameters.grant_type ?? "authorization_code");
    return send(c, grant?.(world, app, parameters) ?? oauthError("unsupported_grant_type"));
  });

  site.post("/login/device/code", async (c) => {
    const parameters = await parametersOf(c);
    const app = world.appByClientId(parameters.client_id);
    if (!app) return send(c, oauthError("incorrect_client_credentials"));
    if (!app.deviceFlow)
      return send(c, oauthError("device_flow_disabled"), world.quirks.deviceFlowDisabledStatus);
    const { deviceCode, userCode } = world.oauth.startDevice(app, wantsOfflineAccess(parameters.scope));
    return send(c, {
      device_code: deviceCode,
      user_code: userCode,
      verification_uri: `${world.url}/login/device`,
      expires_in: SECONDS.deviceCode,
      interval: SECONDS.pollInterval,
    });
  });
}

function exchangeCode(world: World, app: App, parameters: OAuthParameters): Reply {
  const { client_secret = "", code = "", redirect_uri, code_verifier = "" } = parameters;
  if (!app.clientSecrets.includes(client_secret)) return oauthError("incorrect_client_credentials");
  const consent = world.oauth.codes.get(code);
  if (consent?.app !== app || consent.expiresAt <= world.now()) return oauthError("bad_verification_code");
  if (redirect_uri && redirect_uri !== consent.redirectUri) return oauthError("redirect_uri_mismatch");
  world.oauth.codes.delete(code);
  if (
    consent.challenge &&
    consent.challenge !== createHash("sha256").update(code_verifier).digest("base64url")
  ) {
    return oauthError(world.quirks.wrongVerifierError);
  }
  return world.oauth.grant(app, consent.login, { offline: consent.offline, fromDevice: false });
}

function refresh(world: World, app: App, { client_secret, refresh_token = "" }: OAuthParameters): Reply {
  const old = world.oauth
    .userTokens()
    .find((token) => token.app === app && token.refresh?.token === refresh_token);
  const excused = old?.fromDevice && !client_secret;
  if (!excused && !app.clientSecrets.includes(client_secret ?? ""))
    return oauthError("incorrect_client_credentials");
  if (!old?.refresh || old.refresh.expiresAt <= world.now()) return oauthError("bad_refresh_token");
  world.tokens.delete(old.text);
  return world.oauth.grant(app, old.login, { offline: true, fromDevice: old.fromDevice });
}

function pollDevice(world: World, app: App, { device_code = "" }: OAuthParameters): Reply {
  const request = world.oauth.devices.get(device_code);
  if (!app.deviceFlow) return oauthError("device_flow_disabled");
  if (request?.app !== app) return oauthError("incorrect_device_code");
  if (request.expiresAt <= world.now()) return oauthError("expired_token");
  if (request.answer === "denied") return oauthError("access_denied");
  if (request.answer) {
    world.oauth.devices.delete(device_code);
    return world.oauth.grant(app, request.answer.login, { offline: request.offline, fromDevice: true });
  }
  const tooSoon = world.now() - (request.polledAt ?? -Infinity) < request.interval * 1000;
  request.polledAt = world.now();
  if (!tooSoon) return oauthError("authorization_pending");
  request.interval += SECONDS.pollInterval;
  return { ...oauthError("slow_down"), interval: request.interval };
}

/** They may come in the query, as a form or as JSON. */
async function parametersOf(c: Visit): Promise<OAuthParameters> {
  const body: unknown = c.req.header("content-type")?.includes("json")
    ? await c.req.json().catch(() => ({}))
    : Object.fromEntries(await formOf(c));
  const given = Object.entries(body ?? {}).filter(
    (entry): entry is [string, string] => typeof entry[1] === "string",
  );
  return { ...c.req.query(), ...Object.fromEntries(given) };
}

function send(c: Visit, reply: Reply, status: 200 | 400 = 200): Response {
  // Clients reckon a token's expiry from this header.
  c.header("date", new Date(c.var.world.now()).toUTCString());
  if (c.req.header("accept")?.includes("application/json")) return c.json(reply, status);
  const encoded = new URLSearchParams(
    Object.entries(reply).map(([name, value]): [string, string] => [name, String(value)]),
  );
  return c.body(encoded.toString(), status, {
    "content-type": "application/x-www-form-urlencoded; charset=utf-8",
  });
}
