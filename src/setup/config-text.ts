import { CONFIG_SCHEMA } from "./editor-schemas.js";
import { quoted } from "./toml-text.js";

/** The config of a new workspace. `repos` gives each name's path from there. */
export function configText(repos: ReadonlyMap<string, string>): string {
  const tables = [...repos].map(
    ([name, path]) => `[repos.${/^[\w-]+$/.test(name) ? name : quoted(name)}]\npath = ${quoted(path)}\n`,
  );
  return `#:schema manifests/${CONFIG_SCHEMA}
# A docs-audit workspace. Each file in manifests/ is an area: some pages, and the code behind them.
version = 1

# Paths start from this file. An audit fast-forwards each clean checkout first, unless you pass --no-refresh.
# Add visibility = "private" to keep a repository's code and paths out of reports.
${tables.join("\n")}
# Never report these. Each entry is a glob.
[ignore]
names = [] # such as "experimental_*"
paths = [] # pages or source files, such as "src/legacy/**"
rules = [] # such as "orphan-page"

# Rules alone need no key. To have a model review the pages too, set OPENAI_API_KEY in the
# environment or in a .env file beside this one, and OPENAI_BASE_URL for another provider.
[model]
# max_tokens_per_run = 1_000_000
`;
}
