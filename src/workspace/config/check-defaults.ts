// Apart from the schema, so that `check` without a config does not load zod.

export const CHECK_RULES = [
  "broken-link",
  "broken-anchor",
  "broken-nav",
  "orphan-page",
  "external-link",
  "missing-path",
  "missing-script",
  "version-mismatch",
  "invalid-sample",
  "stale-reference",
  "stale-page",
  "malformed-page",
  "front-matter",
  "placeholder",
  "empty-section",
  "glossary-term",
  "duplicate-section",
  "fence-language",
  "heading-level",
  "agent-file-copy",
  "near-empty-page",
  "scratch-file",
  "old-draft",
  "finished-plan",
] as const;

export type CheckRuleId = (typeof CHECK_RULES)[number];

export const CHECK_DEFAULTS = {
  weekly: true,
  exclude: [] as string[],
  rules: {},
  glossary: {},
  external: {
    enabled: false,
    timeout_seconds: 10,
    requests_per_second: 2,
    cache_hours: 24,
    allow_private: false,
    skip: [] as string[],
  },
};
