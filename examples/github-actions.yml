# Copy this file to .github/workflows/docs-audit.yml, and set the repository variable DOCS_AUDIT_PACKAGE.
name: Docs audit

on:
  schedule:
    - cron: "17 6 * * 1"
  workflow_dispatch:

permissions:
  contents: write # to push the state branch
  security-events: write # to upload SARIF
  actions: read # the upload needs it in a private repository

concurrency:
  group: docs-audit

defaults:
  run:
    shell: bash

env:
  STATE_BRANCH: docs-audit-state

jobs:
  audit:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # renames and removed names come from the history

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

      # The state lives on a branch. A cache would not do: GitHub drops one that has been unused for a week.
      - name: Restore the state
        id: restore
        run: |
          workspace=$(test -d .docs-audit && echo .docs-audit || echo .)
          echo "WORKSPACE=$workspace" >> "$GITHUB_ENV"
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          start=$(git rev-parse --quiet --verify "refs/remotes/origin/$STATE_BRANCH" ||
            git commit-tree -m "Start the state of docs-audit" "$(git mktree < /dev/null)")
          git worktree add -B "$STATE_BRANCH" "$workspace/state" "$start"

      - name: Audit
        env:
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }} # without it, rules alone review
        run: docs-audit run --no-refresh

      # An incomplete audit has still published, and paid for, most of its pages.
      - name: Save the state
        if: ${{ !cancelled() && steps.restore.outcome == 'success' }}
        run: |
          git -C "$WORKSPACE/state" add --all
          git -C "$WORKSPACE/state" diff --cached --quiet ||
            git -C "$WORKSPACE/state" commit --quiet --message "Audit $GITHUB_SHA"
          git push origin "refs/heads/$STATE_BRANCH"

      - name: Write the reports
        id: reports
        if: ${{ !cancelled() && steps.restore.outcome == 'success' }}
        run: |
          cat "$WORKSPACE"/artifacts/audits/*/digest.md >> "$GITHUB_STEP_SUMMARY"
          docs-audit report --format sarif > "$RUNNER_TEMP/docs-audit.sarif"
          cp "$(docs-audit report)" "$RUNNER_TEMP/docs-audit.html"

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() && steps.reports.outcome == 'success' }}
        with:
          name: docs-audit
          path: ${{ runner.temp }}/docs-audit.html

      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() && steps.reports.outcome == 'success' }}
        with:
          sarif_file: ${{ runner.temp }}/docs-audit.sarif
