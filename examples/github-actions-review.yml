# Copy this file to .github/workflows/docs-audit-review.yml, and set the repository variable DOCS_AUDIT_PACKAGE.
name: Review

# This event gives a pull request from a fork the secrets and a token that can comment. That is safe only while no step
# checks the pull request out or runs anything from it. docs-audit reads it as git objects, with the base's settings.
on:
  pull_request_target:
    types: [opened, reopened, synchronize, ready_for_review]

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: docs-audit-review-${{ github.event.pull_request.number }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  review:
    if: ${{ !github.event.pull_request.draft }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5 # the base: never give this step a `ref`
        with:
          fetch-depth: 0

      - uses: actions/setup-node@v5
        with:
          node-version: 22
          package-manager-cache: false

      - name: Install docs-audit
        env:
          PACKAGE: ${{ vars.DOCS_AUDIT_PACKAGE }}
        run: |
          : "${PACKAGE:?Set the repository variable DOCS_AUDIT_PACKAGE to a git URL or a tarball of docs-audit.}"
          npm install --prefix "$RUNNER_TEMP/tool" --no-audit --no-fund "$PACKAGE"
          echo "$RUNNER_TEMP/tool/node_modules/.bin" >> "$GITHUB_PATH"

      - name: Review
        env:
          NUMBER: ${{ github.event.pull_request.number }}
          GITHUB_TOKEN: ${{ github.token }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }} # without it, only stale docs are looked for
        run: docs-audit diff --pr "$NUMBER" --post --fail-on none --format markdown >> "$GITHUB_STEP_SUMMARY"
