import { run } from "probot";

// Probot reads its credentials from the environment, or from a .env file in the current folder.
await run((app) => {
  app.on("issues.opened", async (context) => {
    const body = `Thanks for the report, @${context.payload.sender.login}.`;
    await context.octokit.rest.issues.createComment(context.issue({ body }));
  });
});
