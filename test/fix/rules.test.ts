import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { codeRuleFindings } from "../../src/code-audit/run-rules.js";
import { dismiss } from "../../src/findings/triage.js";
import { baseOf } from "../../src/fix/branch.js";
import { auditInProcess } from "../support/audits.mjs";
import { commit, git, tempTree } from "../support/files.js";
import { fixInProcess } from "../support/fixes.mjs";
import { listingOf, pageOf, sourceOf } from "../support/things.mjs";
import { audited, stateOf } from "./support.js";

const GUIDE =
  "# Descaling\n\nFill the kettle with vinegar, boil it, and let it stand overnight.\n\n## Rinsing well\n\nTwice.\n";
const LINKS = "# Kettle\n\nSee [descaling](docs/descale.md#rinsing-well).\n";
const statuses = ({ fixes }) => fixes.map(({ finding, status }) => `${finding.rule} ${status}`).sort();
const withBadAnchor = { "docs/descale.md": GUIDE, "README.md": LINKS.replace("-well", "-wel") };

test("what has one right answer is mended on a new branch, and nothing of the user's is touched", async () => {
  const files = {
    "docs/descale.md": GUIDE,
    "README.md": `${LINKS}\nAgain: [descaling](./docs/descale.md).\n`,
    "docs/boil.md": `${pageOf("boil", { link: false }).replace("`100`", "`90`")}\n## Safety notes\n\nSee [them](#safety-note).\n`,
  };
  const project = await audited(files, (own) => {
    own.git("mv", "docs/descale.md", "docs/limescale-removal.md");
    own.commit();
  });
  project.write({ "README.md": "Mine, unsaved.\n", "staged.txt": "Staged.\n" });
  project.git("add", "staged.txt");
  project.git("remote", "add", "origin", "git@github.com:acme/kettle.git");
  const marker = path.join(project.root, "../hook-ran");
  for (const hook of ["post-checkout", "pre-commit", "post-commit", "reference-transaction", "post-index-change"])
    fs.writeFileSync(path.join(project.root, ".git/hooks", hook), `#!/bin/sh\ntouch ${marker}\n`, { mode: 0o755 });
  const before = stateOf(project.root);
  fs.rmSync(marker, { force: true });

  const report = await project.fix();
  expect(fs.existsSync(marker)).toBe(false);
  expect(stateOf(project.root)).toEqual(before);
  expect(statuses(report)).toEqual([
    ...["broken-anchor fixed", "broken-link fixed", "broken-link fixed"],
    ...["gap-constraint skipped", "undocumented-name skipped", "wrong-default fixed"],
  ]);
  expect(project.show(report, "README.md")).toBe(files["README.md"].replaceAll("descale.md", "limescale-removal.md"));
  expect(project.show(report, "docs/boil.md")).toBe(
    files["docs/boil.md"].replace("90", "100").replace("-note", "-notes"),
  );

  const [{ name, next }] = report.branches;
  expect(next.slice(-2)).toEqual([`git push -u origin ${name}`, `gh pr create --fill --head ${name}`]);
  expect(project.git("rev-list", "--count", `main..${name}`)).toBe("2");
  for (const { id, commit: sha } of report.fixes.filter(({ status }) => status === "fixed"))
    expect(project.git("log", "-1", "--format=%b", sha)).toContain(`Closes ${id}`);
});

test("the ledger notes the branch, a second run mends nothing twice, and only the merge resolves", async () => {
  const project = await audited(withBadAnchor);
  const [{ name }] = (await project.fix()).branches;
  const entry = async () => (await project.entries()).find(({ rule }) => rule === "broken-anchor");
  expect(await entry()).toMatchObject({ status: "open", fix_branch: name });
  const again = await project.fix();
  expect(again.branches).toEqual([]);
  expect(again.fixes.map(({ reason }) => reason)).toContain(`A fix is already on the branch ${name}.`);
  project.git("merge", name);
  expect(await entry()).toMatchObject({ status: "resolved" });
});

test("a dry run gives a patch that applies, and leaves no branch and no note", async () => {
  const project = await audited(withBadAnchor);
  const [{ patch }] = (await project.fix({ dryRun: true })).branches;
  expect(project.git("branch", "--format=%(refname:short)")).toBe("main");
  expect((await project.entries()).filter(({ fix_branch }) => fix_branch)).toEqual([]);
  execFileSync("git", ["apply"], { cwd: project.root, input: patch });
  expect(project.read("README.md")).toBe(LINKS);
});

test("a finding is found again after its line has moved, and is left alone once it is gone", async () => {
  const project = await audited({ ...withBadAnchor, "docs/a.md": "# A\n\n[Up](descale.md#rinsing-wel)\n" });
  project.commit({ "README.md": `Intro.\n\n${withBadAnchor["README.md"]}`, "docs/a.md": "# A\n\nNo link.\n" });
  const report = await project.fix();
  expect(statuses(report).slice(0, 2)).toEqual(["broken-anchor fixed", "broken-anchor skipped"]);
  expect(project.show(report, "README.md")).toBe(`Intro.\n\n${LINKS}`);
});

test("a renamed option and a moved page in the navigation are mended", async () => {
  const flags = ["--max-size", "--min-size", "--log-level", "--log-file", "--dry-run"];
  const page = `# Flags\n\n${flags.map((flag) => `- \`${flag}\`: sets it.\n`).join("")}`;
  const files = {
    "mkdocs.yml": "site_name: Kettle\nnav:\n  - boil.md\n  - Care: descale.md\n",
    "docs/descale.md": GUIDE,
    "docs/boil.md": page,
    "src/boil.py": `import argparse\nparser = argparse.ArgumentParser()\n${flags.map((flag) => `parser.add_argument("${flag.replace("log-file", "logs-file")}")\n`).join("")}`,
  };
  const project = await audited(files, (own) => {
    own.git("mv", "docs/descale.md", "docs/care.md");
    own.commit();
  });
  const report = await project.fix();
  expect(project.show(report, "mkdocs.yml")).toContain("Care: care.md\n");
  expect(project.show(report, "docs/boil.md")).toBe(page.replace("log-file", "logs-file"));
  expect(report.fixes.find(({ finding }) => finding.rule === "undocumented-name").reason).toContain("does not have");
});

test("batches hold ten, and the loop ends after five rounds", async () => {
  const numbers = Array.from({ length: 53 }, (_, at) => 100 + at);
  const page = numbers.map((n) => `## Step ${n} of all\n\nGo [on](#Step-${n}-of-all).\n`).join("\n");
  const report = await (await audited({ "README.md": `# Steps\n\n${page.replaceAll("-of-all", "-of-al")}` })).fix();
  const anchors = report.fixes.filter(({ finding }) => finding.rule === "broken-anchor");
  expect(anchors.filter(({ status }) => status === "fixed")).toHaveLength(50);
  expect(anchors.filter(({ reason }) => reason?.includes("rounds ran out"))).toHaveLength(3);
});

test("ids that cannot be meant, and a folder without git, are refused", async () => {
  const project = await audited();
  await expect(project.fix({ ids: ["zzz"] })).rejects.toThrow("No finding's id starts with");
  await dismiss(project.workspace(), [project.found.rule.id], "Known");
  await expect(project.fix({ ids: [project.found.rule.id] })).rejects.toThrow("is dismissed");
  project.remove(".git");
  await expect(project.fix()).rejects.toThrow("not in a git repository");
  await expect(baseOf(path.join(project.root, "gone"))).rejects.toThrow("is not on disk");
});

test("docs in a subfolder are mended from a private repository, of which the commit says nothing", async () => {
  const top = tempTree({
    "audit/config.toml": '[repos.site]\npath = "../site/web"\n[repos.lib]\npath = "../lib"\nvisibility = "private"\n',
    "audit/manifests/guide.toml": `docs_repo = "site"\n${listingOf({ id: "boil", page: "boil.md", source: "src/hidden.py", repo: "lib" })}`,
  });
  const page = pageOf("boil", { link: false, documented: true }).replaceAll("\n", "\r\n");
  const [site, lib, configFile] = ["site", "lib", "audit/config.toml"].map((name) => path.join(top, name));
  commit(site, { "web/boil.md": page.replace("100", "90") });
  commit(lib, { "src/hidden.py": sourceOf("boil") });
  await auditInProcess(configFile);
  const [{ name }, ...more] = (await fixInProcess(configFile)).branches;
  expect(more).toEqual([]);
  expect(git(site, "show", `${name}:web/boil.md`)).toBe(page.trim());
  expect(git(site, "log", "-1", "--format=%B", name)).not.toContain("hidden");
});

test("a missing ignore line is added when it is named, with no tests", async () => {
  const project = await audited({
    "package.json": '{"dependencies":{"a":"1"}}',
    ".gitignore": "artifacts/\n__pycache__/",
  });
  const found = await codeRuleFindings({ root: project.root, repoName: "app" });
  project.store("_code-app", found);
  const report = await project.fix({ ids: [found.find(({ rule }) => rule === "gitignore-gap").id] });
  expect(project.show(report, ".gitignore")).toBe("artifacts/\n__pycache__/\nnode_modules/\n");
});

test("the links of a page that was itself moved lead where they did, though other files have the same name", async () => {
  const page = (folder) => `${GUIDE}\nSee [the parts](${folder}parts.md).\n`;
  const files = { "docs/descale.md": page(""), "docs/parts.md": "# Parts\n", "spares/parts.md": "# Spares\n" };
  const project = await audited({ ...files, "docs/care/.keep": "" }, (own) => {
    own.git("mv", "docs/descale.md", "docs/care");
    own.commit();
  });
  expect(project.show(await project.fix(), "docs/care/descale.md")).toBe(page("../"));
});
