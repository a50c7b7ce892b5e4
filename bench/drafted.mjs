// Do drafts map the files that hold the evidence for the gaps benchmark, and how few files do they need for it?
import fs from "node:fs";
import path from "node:path";
import { openEvidence } from "../dist/evidence/index.js";
import { Mapper } from "../dist/setup/mapping/index.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { cloneOf, git, scratchFolder } from "./support.mjs";

const MEDIA = ["png", "jpg", "gif", "mp4", "webp", "pdf", "parquet"];
const scratch = scratchFolder();
const config = path.join(scratch, "config.toml");

for (const project of ["lancedb", "fastify", "goreleaser"]) {
  const lines = fs.readFileSync(path.join(import.meta.dirname, "gaps", `${project}.jsonl`), "utf8").trim();
  const cases = lines.split("\n").map((line) => JSON.parse(line));
  const total = { mapped: 0, pages: 0, files: 0 };
  for (const commits of new Set(cases.map(({ repos }) => JSON.stringify(repos)))) {
    const own = cases.filter(({ repos }) => JSON.stringify(repos) === commits);
    const workspace = checkOut(own[0].repos);
    const docsRepo = workspace.repos.get("docs") ?? workspace.repos.get(project);
    const paths = [...new Set(own.map((gap) => gap.page_path))];
    for (const { path: page, files } of await new Mapper(workspace, openEvidence(workspace)).map(docsRepo, paths)) {
      const isMapped = (place) => files.some(({ repo, path }) => repo.name === place.repo && path === place.path);
      total.mapped += own.filter((gap) => gap.page_path === page && gap.evidence.some(isMapped)).length;
      total.pages++;
      total.files += files.length;
    }
  }
  const perPage = (total.files / total.pages).toFixed(1);
  console.log(
    `${project}: an evidence file is mapped for ${total.mapped} of ${cases.length} gaps, ${perPage} files a page`,
  );
}

function checkOut(commits) {
  for (const [name, commit] of Object.entries(commits)) {
    const tree = path.join(scratch, name);
    if (!fs.existsSync(tree)) {
      git(scratch, "clone", "--quiet", "--shared", "--no-checkout", cloneOf(name), tree);
      git(tree, "sparse-checkout", "set", "--no-cone", "/*", ...MEDIA.map((ending) => `!*.${ending}`));
    }
    git(tree, "checkout", "--quiet", "--force", commit);
  }
  const tables = Object.keys(commits).map((name) => `[repos.${name}]\npath = "${name}"\n`);
  fs.writeFileSync(config, tables.join(""));
  return loadWorkspace(config);
}
