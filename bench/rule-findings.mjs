// Draws rule findings at random and scores them by bench/labels/rule-findings.jsonl. See docs/rule-findings.md.
// usage: node bench/rule-findings.mjs [further]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { digest } from "../dist/common/hash.js";
import { BIN, cloneOf, git, scratchFolder, target } from "./support.mjs";

const SEED = "1";
const SAMPLE_SIZE = 50;
const MEDIA = ["png", "jpg", "gif", "mp4", "webp", "pdf", "parquet"].map((ending) => `!*.${ending}`);

// Well-kept docs have few gaps on any one day, so the findings of several days are pooled.
const MAIN = [
  { name: "lancedb", days: ["2026-03-15", "2026-07-05"], clones: ["docs", "lancedb"] },
  {
    name: "fastify",
    days: ["2022-11-01", "2024-11-01", "2026-05-01"],
    pages: ["docs/Reference/*.md"],
    sources: ["fastify.js", "fastify.d.ts", "lib", "types"],
  },
  {
    name: "goreleaser",
    days: ["2022-11-01", "2024-11-01", "2026-05-01"],
    pages: ["www/{docs,content}/customization/**/*.md"],
    sources: ["pkg/config", "pkg/context", "internal/tmpl", "internal/pipe/**/*.go", "cmd"],
  },
];
const FURTHER = [
  { name: "gson", pages: ["{UserGuide,Troubleshooting}.md"], sources: ["gson/src/main/java"] },
  { name: "faraday", pages: ["docs/*/**/*.md"], sources: ["lib"] },
  { name: "FluentValidation", pages: ["docs/*.md"], sources: ["src/FluentValidation/**/*.cs"] },
  { name: "monolog", pages: ["doc/*.md"], sources: ["src"] },
  { name: "CLI11", pages: ["README.md", "book/chapters/*.md"], sources: ["include"] },
].map((project) => ({ ...project, days: ["2026-08-01"] }));

function checkOut(root, clone, day) {
  const commit = git(cloneOf(clone), "rev-list", "-1", "--first-parent", `--before=${day}T23:59:59Z`, "HEAD");
  git(root, "clone", "--quiet", "--shared", "--no-checkout", cloneOf(clone), clone);
  git(path.join(root, clone), "sparse-checkout", "set", "--no-cone", "/*", ...MEDIA);
  git(path.join(root, clone), "checkout", "--quiet", commit);
}

/** LanceDB has manifests of its own. The others map every page to all sources. */
function manifestsOf(root, { name, pages, sources }) {
  if (!pages) {
    const folder = "2b55c1e:workflows/docs-audit/manifests";
    const files = git(cloneOf("docs"), "ls-tree", "--name-only", folder).split("\n");
    return files.map((file) => [path.basename(file, ".toml"), git(cloneOf("docs"), "show", `${folder}/${file}`)]);
  }
  const isPage = picomatch(pages);
  const listed = git(path.join(root, name), "ls-files")
    .split("\n")
    .filter((file) => isPage(file));
  const tables = listed.map((file) => `[[pages]]\npath = ${JSON.stringify(file)}\n`);
  return [["all", `${tables.join("")}[[sources]]\npaths = ${JSON.stringify(sources)}\n`]];
}

function findingsOf(project, day) {
  const root = scratchFolder();
  const clones = project.clones ?? [project.name];
  for (const clone of clones) checkOut(root, clone, day);
  const repos = project.clones ? [...clones, "sophon"] : clones;
  fs.writeFileSync(path.join(root, "config.toml"), repos.map((name) => `[repos.${name}]\npath = "${name}"\n`).join(""));
  fs.mkdirSync(path.join(root, "manifests"));
  const manifests = manifestsOf(root, project);
  for (const [area, text] of manifests) fs.writeFileSync(path.join(root, "manifests", `${area}.toml`), text);

  const audit = (...args) =>
    execFileSync(process.execPath, [BIN, ...args], { cwd: root, encoding: "utf8", stdio: "pipe" });
  return manifests.flatMap(([area]) => {
    const run = JSON.parse(audit("prepare", "--area", area));
    audit("review", "--run-id", run.run_id, "--no-llm");
    const { findings } = JSON.parse(fs.readFileSync(path.join(run.run_dir, "findings.json"), "utf8"));
    return findings.map(({ path: page, names, severity, evidence: [{ path: file, line }] }) => {
      return { project: project.name, day, page, names, severity, source: `${file}:${line}` };
    });
  });
}

const isFurther = process.argv[2] === "further";
const idOf = ({ project, names }) => `${project} ${names.toSorted()}`;
const found = (isFurther ? FURTHER : MAIN).flatMap((project) =>
  project.days.flatMap((day) => findingsOf(project, day)),
);
const pool = [...new Map(found.map((finding) => [idOf(finding), finding])).values()];
const lotOf = (finding) => digest(`${SEED} ${idOf(finding)}`);
const sample = pool.sort((a, b) => lotOf(a).localeCompare(lotOf(b))).slice(0, SAMPLE_SIZE);

const lines = fs.readFileSync(new URL("labels/rule-findings.jsonl", import.meta.url), "utf8").split("\n");
const verdicts = new Map(
  lines
    .filter(Boolean)
    .map((line) => JSON.parse(line))
    .map((label) => [idOf(label), label.verdict]),
);
const isRight = (finding) => verdicts.get(idOf(finding)) === "right";

console.log(`${sample.length} of ${pool.length} distinct findings`);
for (const project of new Set(sample.map((finding) => finding.project))) {
  const own = sample.filter((finding) => finding.project === project);
  console.log(`${project}: ${own.filter(isRight).length} of ${own.length} right`);
}
for (const finding of sample.filter((each) => !verdicts.has(idOf(each))))
  console.log(`no label, so counted as wrong: ${JSON.stringify(finding)}`);
const precision = sample.filter(isRight).length / sample.length;
if (isFurther) console.log(`precision: ${precision.toFixed(2)}`);
else target("precision of rule findings", precision, { atLeast: 0.8 });
