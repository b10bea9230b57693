# Deploys each stack on merge, and daily. A stack with a lock file changes only when its lock or its config does.
# A change that takes a person fails with the link and the instructions: do it on GitHub, then run the job again.
name: Deploy the GitHub App

on:
  push:
    branches: [main]
  # Rotations move on only when Pulumi runs.
  schedule:
    - cron: "47 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  deploy:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        stack: [dev, prod]
    environment: ${{ matrix.stack }}
    concurrency: github-app-deploy-${{ matrix.stack }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: pulumi/actions@v6
      - run: npm ci
      - run: pulumi up --stack "$STACK" --refresh --yes
        env:
          STACK: ${{ matrix.stack }}
          # For a backend of your own, set PULUMI_BACKEND_URL and PULUMI_CONFIG_PASSPHRASE instead.
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
