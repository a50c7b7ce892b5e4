// Do drafted manifests put as much evidence into bundles as the ones that were written for the gaps benchmark?
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parse, stringify } from "smol-toml";
import { BIN, cloneOf, target } from "./support.mjs";

const run = (...args) => execFileSync(process.execPath, args, { encoding: "utf8", stdio: "pipe" });

// The scorer calls this file as its command, with the arguments of `prepare`.
if (process.argv[2] === "--config") prepareFromDraft(process.argv.slice(2));
else compare();

function compare() {
  const here = (name) => path.join(import.meta.dirname, "gaps", name);
  const [clones] = ["docs", "lancedb", "fastify", "goreleaser"].map((name) => path.dirname(cloneOf(name)));
  const cases = ["lancedb", "fastify", "goreleaser"].map((name) => here(`${name}.jsonl`));
  const [given, drafted] = [BIN, import.meta.filename].map((cli) => {
    const options = ["--cli", `"${process.execPath}" "${cli}"`, "--clones", clones, "--bundles-only"];
    return JSON.parse(run(here("score.mjs"), ...options, ...cases)).evidence_recall_all;
  });
  console.log(`evidence_recall_all: ${given} with the given manifests, ${drafted} with drafted ones`);
  target("recall lost by drafting", given - drafted, { atMost: 0.05 });
}

/** The draft is told only which pages there are. It takes over their ids, by which the scorer finds the bundles. */
function prepareFromDraft(args) {
  const [config, area] = [args[1], args.at(-1)];
  const file = path.join(path.dirname(config), `${area}.toml`);
  const given = parse(fs.readFileSync(file, "utf8"));
  fs.rmSync(file);
  const pages = given.pages.map((page) => page.path);
  run(BIN, "--config", config, "manifest", "draft", area, "--docs-repo", given.docs_repo, "--pages", ...pages);

  const draft = parse(fs.readFileSync(file, "utf8"));
  const ids = new Map(draft.pages.map((page) => [page.id, given.pages[pages.indexOf(page.path)].id]));
  for (const page of draft.pages) page.id = ids.get(page.id);
  for (const source of draft.sources ?? []) source.applies_to = source.applies_to.map((id) => ids.get(id));
  fs.writeFileSync(file, stringify(draft));
  process.stdout.write(run(BIN, ...args));
}
