/** Where a new app's webhook points until its receiver exists. No API can switch a webhook on later. */
export const PROVISIONAL_HOOK_URL = "https://example.com/pulumi-github-app/provisional-webhook";
