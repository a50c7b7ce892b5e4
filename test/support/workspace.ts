import path from "node:path";
import { onTestFinished } from "vitest";
import { cli, cliJson } from "./cli.js";
import { commit, readJson, readText, tempTree } from "./files.js";
import { startModelServer } from "./model-server.mjs";

export const PROJECT = {
  "docs/upload.md":
    "# Upload\n\nCall `upload(path)` to upload a file to the bucket.\n\n## Options\n\n- `path`: the file.\n- `overwrite`: replace a file.\n- `public`: let anyone read it.\n",
  "docs/search.md":
    "# Search\n\nCall `search(query)` to search the index.\n\n- `query`: the words.\n- `limit`: caps the results.\n- `offset`: skips some.\n",
  "docs/billing.md": "# Billing\n\nCall `invoice(customer)` to create an invoice.\n",
  "src/upload.py": `def upload(path, overwrite=False, public=False, chunk_size=1024, retry_delay=2):
    """Upload a file to the bucket."""
    if chunk_size > 4096:
        raise ValueError("upload chunks hold at most 4096 bytes")
    return path
`,
  "src/search.py": `def search(query, limit=10, offset=0, fuzzy_distance=0):
    """Search the index."""
    if not query:
        raise ValueError("search needs a query that is not empty")
    return []
`,
  "src/billing.py": `def invoice(customer):
    """Create an invoice."""
    if customer.closed:
        raise ValueError("a closed customer gets no invoice")
    return customer
`,
};

export const manifestOf = (...ids) =>
  ids
    .map(
      (id) =>
        `[[pages]]\nid = "${id}"\npath = "docs/${id}.md"\n\n[[sources]]\napplies_to = ["${id}"]\npaths = ["src/${id}.py"]\n`,
    )
    .join("\n");

/**
 * A git repository (`repo`) and, beside it, a workspace (`root`) with the areas "files" (pages upload and search) and
 * "money" (billing). `config` is appended to config.toml. Set `env` to change what commands see.
 */
export function sampleWorkspace({
  config = "",
  project = PROJECT,
  manifests = { files: manifestOf("upload", "search"), money: manifestOf("billing") },
} = {}) {
  const top = tempTree({
    "audit/config.toml": `${config}\n[repos.app]\npath = "../app"\n`,
    ...Object.fromEntries(Object.entries(manifests).map(([area, text]) => [`audit/manifests/${area}.toml`, text])),
  });
  const root = path.join(top, "audit");
  const repo = path.join(top, "app");
  commit(repo, project);
  const workspace = {
    root,
    repo,
    configFile: path.join(root, "config.toml"),
    env: {},
    cli: (...args) => cli(args, { cwd: root, env: workspace.env }),
    json: (...args) => cliJson(args, { cwd: root, env: workspace.env }),
    state: () => readJson(root, "state/state.json"),

    /** Points the workspace at a scripted model, until the test ends. */
    async useModel(handler) {
      const model = await startModelServer(handler);
      onTestFinished(model.close);
      workspace.env.OPENAI_BASE_URL = model.url;
      return model;
    },

    /** prepare, review and complete. */
    async steps(area = "files", ...reviewFlags) {
      const prepared = await workspace.json("prepare", "--area", area);
      const review = await workspace.cli("review", "--run-id", prepared.run_id, ...reviewFlags);
      const { run_dir: dir } = await workspace.json("complete", "--run-id", prepared.run_id);
      const { findings } = readJson(dir, "findings.json");
      return {
        ...prepared,
        review,
        dir,
        findings,
        metadata: readJson(dir, "metadata.json"),
        report: readText(dir, "report.md"),
      };
    },
  };
  return workspace;
}
