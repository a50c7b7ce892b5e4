import fs from "node:fs";
import path from "node:path";
import { cloneOf, git, scratchFolder } from "./support.mjs";

const MEDIA = ["png", "jpg", "gif", "mp4", "webp", "pdf", "parquet"].map((ending) => `!*.${ending}`);

/** A workspace with LanceDB's seven areas, over copies of the clones that `checkOut(day)` moves through history. */
export function lancedbWorkspace() {
  const root = scratchFolder();
  const names = ["docs", "lancedb"];
  const tips = names.map((name) => git(cloneOf(name), "rev-parse", "HEAD"));
  for (const name of names) {
    git(root, "clone", "--quiet", "--shared", "--no-checkout", cloneOf(name), name);
    git(path.join(root, name), "sparse-checkout", "set", "--no-cone", "/*", ...MEDIA);
  }
  const config = path.join(root, "config.toml");
  const settings = [
    ...[...names, "sophon"].map((name) => `[repos.${name}]\npath = "${name}"`),
    "[selection]\nrotation_extra_pages = 0",
    '[paths]\nmanifests_dir = "docs/workflows/docs-audit/manifests"',
  ];
  fs.writeFileSync(config, `${settings.join("\n")}\n`);
  const checkOut = (day) => {
    for (const [index, name] of names.entries()) {
      const tree = path.join(root, name);
      const commit = git(tree, "rev-list", "-1", "--first-parent", `--before=${day}T23:59:59Z`, tips[index]);
      git(tree, "checkout", "--quiet", "--force", commit);
    }
  };
  const areas = ["embeddings", "indexing", "namespaces", "reranking", "search", "storage", "table-operations"];
  return { root, config, areas, checkOut };
}
