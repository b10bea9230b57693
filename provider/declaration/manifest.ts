export type Level = "read" | "write" | "admin";

/** A GitHub App manifest, under GitHub's own key names. */
export interface Manifest {
  name?: string;
  description?: string;
  url?: string;
  hook_attributes?: { url?: string; active?: boolean };
  redirect_url?: string;
  callback_urls?: string[];
  setup_url?: string;
  setup_on_update?: boolean;
  request_oauth_on_install?: boolean;
  public?: boolean;
  default_permissions?: Record<string, Level>;
  default_events?: string[];
}
