// Mutation testing for docs: deletes documented names, or changes stated defaults, and counts what the rules announce.
// usage: node bench/knockouts.mjs [--exam] [--defaults] [--seed N] [--only NAME] [--misses]
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { changeDefaults, drawDefaults } from "./knockouts/defaults.mjs";
import { idOf, PAGE, squash } from "./knockouts/entries.mjs";
import { deleteNames, drawNames } from "./knockouts/names.mjs";
import { announcedIn, checkOut, forgetHistory, projectsOf } from "./knockouts/project.mjs";
import { cloneOf, scratchFolder, target } from "./support.mjs";

const [string, flag] = [{ type: "string" }, { type: "boolean" }];
const { values: options } = parseArgs({
  options: { exam: flag, defaults: flag, seed: { ...string, default: "1" }, only: string, misses: flag },
});
const [draw, damage] = options.defaults ? [drawDefaults, changeDefaults] : [drawNames, deleteNames];
const hash = (key) => createHash("sha1").update(`${options.seed} ${key}`).digest("hex");
const scratch = scratchFolder();

function score(project) {
  const { tree, files, read } = checkOut(project, path.dirname(cloneOf(path.basename(project.repo))), scratch);
  const drawn = draw(project, files, read, hash);
  if (drawn.length === 0) return [];
  for (const file of files.filter((file) => PAGE.test(file))) {
    const [before, after] = [read(file), damage(file, read(file), drawn)].map((lines) => lines.join("\n"));
    if (after !== before) fs.writeFileSync(path.join(tree, file), after);
  }
  forgetHistory(tree);
  const findings = announcedIn(tree).filter(({ rule }) => !options.defaults || rule === "wrong-default");
  fs.rmSync(tree, { recursive: true, force: true });
  return drawn.map((entry) => {
    const hits = findings.filter(({ names }) =>
      names.map(idOf).some((id) => id === entry.id || id === squash(entry.name)),
    );
    return { ...entry, isFound: hits.length > 0, isOnPage: hits.some((hit) => entry.pages.includes(hit.path)) };
  });
}

const all = [];
for (const project of projectsOf(options.exam ? "exam" : "tuning")) {
  if (options.only && options.only !== path.basename(project.repo)) continue;
  const rows = score(project);
  all.push(...rows);
  console.log(`${project.repo}: ${rows.filter(({ isFound }) => isFound).length} of ${rows.length}`);
  for (const { name, page, at, isFound } of rows)
    if (options.misses && !isFound) console.log(`  missed ${name} at ${page}:${at + 1}`);
}
const share = (key) => all.filter((row) => row[key]).length / all.length;
target(`recall, of ${all.length}`, share("isFound"), { atLeast: options.exam || options.defaults ? 0.7 : 0.8 });
if (!options.defaults) target("on_page", share("isOnPage"), { atLeast: options.exam ? 0 : 0.7 });
