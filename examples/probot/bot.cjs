/** @type {import("probot", { with: { "resolution-mode": "import" } }).ApplicationFunction} */
module.exports = (app) => {
  app.on("issues.opened", async (context) => {
    const body = `Thanks for the report, @${context.payload.sender.login}.`;
    await context.octokit.rest.issues.createComment(context.issue({ body }));
  });
};
