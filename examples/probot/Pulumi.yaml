name: probot
description: A Probot app that greets new issues, with its GitHub App and its installation.
runtime: nodejs
main: index.ts
