import os from "node:os";

/** The developer's own keys, servers and Temporal profile must never reach a test. */
export function testEnv(extra = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(OPENAI|TEMPORAL|DOCS_AUDIT)_/.test(name));
  return {
    ...Object.fromEntries(inherited),
    DOCS_AUDIT_TEMPORAL_SOURCE: "pypi",
    TEMPORAL_CONFIG_FILE: os.devNull,
    ...extra,
  };
}
