const DESCRIPTIONS: Record<string, string> = {
  access_denied: "The user has denied your application access.",
  authorization_pending: "The authorization request is still pending.",
  bad_refresh_token: "The refresh token passed is incorrect or expired.",
  bad_verification_code: "The code passed is incorrect or expired.",
  device_flow_disabled: "Device Flow must be explicitly enabled for this App",
  expired_token: "The device code has expired.",
  incorrect_client_credentials: "The client_id and/or client_secret passed are incorrect.",
  incorrect_device_code: "The device_code provided is not valid.",
  redirect_uri_mismatch: "The redirect_uri MUST match the registered callback URL for this application.",
  slow_down: "Too many requests have been made in the same timeframe.",
  unsupported_grant_type: "The grant type is not supported.",
};

export function oauthError(error: string): Record<string, string> {
  return {
    error,
    error_description: DESCRIPTIONS[error] ?? "The request is not valid.",
    error_uri: "https://docs.github.com/apps/oauth",
  };
}
