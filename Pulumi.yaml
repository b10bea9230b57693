name: environments
description: One GitHub App, declared once and deployed to dev, prod and GitHub Enterprise Server.
runtime: nodejs
main: examples/environments/index.ts
