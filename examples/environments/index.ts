import { GitHubApp, loadManifest } from "pulumi-github-app";

const bot = new GitHubApp("review-bot", {
  manifest: loadManifest("app.yml"),
  keyRotation: { every: "90 days" },
});

export const { appId, slug, revision, fingerprint, settingsUrl, installUrl } = bot;

// A secret: APP_ID, PRIVATE_KEY, WEBHOOK_SECRET and the rest, as Probot names them.
export const env = bot.env;
