import { type OAuthApp, postOAuth, TOKEN_PATH, unlessRefused } from "./oauth";

/**
 * Whether GitHub takes this client secret. No call checks one, but the token exchange judges the client
 * before the code, so a made-up code tells.
 */
export async function verifyClientSecret(app: OAuthApp & { clientSecret: string }): Promise<boolean> {
  const answer = await postOAuth(app, {
    path: TOKEN_PATH,
    parameters: { client_secret: app.clientSecret, code: "0".repeat(20) },
    answer: "access_token",
  });
  if (answer.error === "incorrect_client_credentials") return false;
  if (answer.error !== "bad_verification_code") unlessRefused(answer);
  return true;
}
