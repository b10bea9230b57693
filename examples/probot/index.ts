import * as pulumi from "@pulumi/pulumi";
import { GitHubApp, Installation, loadManifest } from "pulumi-github-app";

const bot = new GitHubApp("greeter", { manifest: loadManifest("app.yml") });

const installation = new Installation("greeter", {
  app: bot,
  account: new pulumi.Config("github-app").require("owner"),
  repositories: "all",
});

export const installationId = installation.installationId;

// All the configuration that bot.mts needs.
export const env = bot.env;
