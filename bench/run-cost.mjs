// The CPU time of a whole `run --no-llm` on LanceDB, the first and one with nothing changed, beside a bare parse of
// the mapped files. Each is a process of its own, with all that it starts.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { languageOf } from "../dist/code/languages/index.js";
import { listFiles, matchFiles } from "../dist/repos/files.js";
import { loadManifest } from "../dist/workspace/manifest.js";
import { loadWorkspace } from "../dist/workspace/workspace.js";
import { lancedbWorkspace } from "./lancedb-workspace.mjs";
import { BIN, median, target } from "./support.mjs";

const ROUNDS = Number(process.argv[2] ?? 3);
const BARE_PARSE = `
  import fs from "node:fs";
  import { languageOf } from "../dist/code/languages/index.js";
  import { parse } from "../dist/code/parser.js";
  for (const file of process.argv.slice(1)) (await parse(languageOf(file), fs.readFileSync(file, "utf8"))).delete();`;

const { root, config, areas, checkOut } = lancedbWorkspace();
checkOut("2026-07-24");
const workspace = loadWorkspace(config);
const mapped = areas
  .flatMap((area) => loadManifest(workspace, area).sources)
  .flatMap(({ repo, paths }) => {
    const listing = listFiles(repo.root);
    return paths.flatMap((pattern) => matchFiles(listing, pattern)).map((file) => path.join(repo.root, file));
  });
const files = [...new Set(mapped)].filter(languageOf);

/** The shell's `times` counts the children that were waited for, and so the server and git too. */
function cpuSeconds(...args) {
  const script = '"$@" >/dev/null 2>&1 || exit; times';
  const times = execFileSync("sh", ["-c", script, "sh", process.execPath, ...args], { cwd: import.meta.dirname });
  return [...String(times).matchAll(/(\d+)m([\d.]+)s/g)].reduce((total, [, m, s]) => total + 60 * m + Number(s), 0);
}

const run = () =>
  cpuSeconds(BIN, "--config", config, "run", "--no-llm", "--no-refresh", ...areas.flatMap((area) => ["--area", area]));
const rounds = Array.from({ length: ROUNDS }, () => {
  for (const folder of ["artifacts", "state"]) fs.rmSync(path.join(root, folder), { recursive: true, force: true });
  return { parse: cpuSeconds("--input-type=module", "-e", BARE_PARSE, ...files), first: run(), again: run() };
});
const seconds = (name) => `${name} ${median(rounds.map((round) => round[name])).toFixed(1)} s`;
console.log(
  `${files.length} files; medians of ${ROUNDS} rounds: ${["parse", "first", "again"].map(seconds).join(", ")}`,
);
target("first run / bare parse", median(rounds.map(({ first, parse }) => first / parse)), { atMost: 8 });
target("nothing changed / bare parse", median(rounds.map(({ again, parse }) => again / parse)), { atMost: 4 });
