# Fails when an app on GitHub no longer matches what its stack deployed. It changes nothing.
name: Check the GitHub App for drift

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  drift:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: pulumi/actions@v6
      - run: npm ci
      - run: npx pulumi-github-app status --check
        env:
          # For a backend of your own, set PULUMI_BACKEND_URL and PULUMI_CONFIG_PASSPHRASE instead.
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
