# Checks every stack, and says what a pull request changes for the app. It runs no Pulumi program
# and needs no secret, so it works on pull requests from forks.
name: Review the GitHub App

on:
  pull_request:

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: github-app-review-${{ github.ref }}
  cancel-in-progress: true

jobs:
  review:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci --ignore-scripts
      - run: npx pulumi-github-app validate --format github
      # A fork's token cannot comment, so the review goes to the job's summary as well.
      - run: npx pulumi-github-app diff --base "origin/$GITHUB_BASE_REF" --format markdown >> "$GITHUB_STEP_SUMMARY"
        if: ${{ !cancelled() }}
      - run: npx pulumi-github-app diff --base "origin/$GITHUB_BASE_REF" --format github --comment --fail-on high
        if: ${{ !cancelled() }}
        env:
          GITHUB_TOKEN: ${{ github.token }}
