- id: docs-audit-diff
  name: docs that the commit makes stale
  description: Reports the options, defaults, lists and links in the docs that the staged change makes wrong.
  entry: docs-audit diff --staged --no-llm
  language: node
  pass_filenames: false
  always_run: true
  stages: [pre-commit]
  minimum_pre_commit_version: "3.2.0"
