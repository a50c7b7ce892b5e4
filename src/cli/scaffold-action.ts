import path from "node:path";
import { scopeOf } from "../checks/scope.js";
import { UsageError } from "../common/errors.js";
import { printable } from "../common/text.js";
import { Tree } from "../docs/tree.js";
import { baseOf, howToPropose, leaveBranch, Worktree } from "../fix/branch.js";
import { type Site, siteOf } from "../jobs/workspace.js";
import { modelSettings } from "../model/settings.js";
import { listFiles } from "../repos/files.js";
import { git, gitLine } from "../repos/git.js";
import { escapesRoot } from "../repos/paths.js";
import { type Scaffolding, scaffoldKind } from "../scaffold/job.js";
import { manifestFiles } from "../scaffold/manifest.js";
import { applyMigration, ownUrlOf } from "../scaffold/migrate/apply.js";
import { planMigration } from "../scaffold/migrate/plan.js";
import { listed, type Mode, summaryOf } from "../scaffold/summary.js";
import { requireExtras } from "../scaffold/topics.js";
import { besidePages, writeAll } from "../scaffold/write.js";
import { isFolder } from "../setup/new-file.js";
import { withLock } from "../workspace/lock.js";
import { withoutOwnFiles } from "../workspace/own-files.js";
import { runJob } from "./job.js";
import { EXIT, log, print } from "./output.js";
import { revisionOf } from "./revision.js";
import { warnOf } from "./workspace.js";

const BRANCH = "docs-audit/migrate";

export interface ScaffoldFlags {
  config?: string;
  write?: boolean;
  migrate?: boolean;
  with?: string[];
  templates?: string;
  llm: boolean;
}

export async function scaffold(dir: string, flags: ScaffoldFlags): Promise<void> {
  if (!isFolder(dir)) throw new UsageError(`${dir} is not a folder. Name the project's folder.`);
  if (flags.templates !== undefined && !isFolder(flags.templates))
    throw new UsageError(
      `--templates ${flags.templates} is not a folder. Name one with files such as architecture.md.`,
    );
  requireExtras(flags.with ?? []);
  const { root, folder } = scopeOf([dir]);
  const site = await siteOf(root, folder, flags.config);
  warnOf(site.workspace);
  const mode = { isWritten: flags.write === true, hasModel: flags.llm && modelSettings(site.workspace) !== undefined };
  const paragraphs = await withLock(site.workspace, "scaffold", async () => {
    if (flags.migrate) return onBranch(site, folder, flags, mode);
    const result = await draft(site, folder, flags, () => revisionOf(site.workspace, folder));
    if (!result) return [];
    const manifests = manifestFiles(site, folder, result);
    const others = besidePages(folder, manifests);
    if (flags.write) writeAll(folder, result, manifests);
    return summaryOf(result, others, mode);
  });
  const closing = flags.write ? [] : ["Nothing was written. Add --write to do it."];
  const shown = [...paragraphs, closing].filter(({ length }) => length > 0).map((lines) => lines.join("\n"));
  if (shown.length > 0) print(printable(shown.join("\n\n")));
}

/** Undefined when it was interrupted. */
async function draft(
  site: Site,
  root: string,
  flags: ScaffoldFlags,
  revision: () => Promise<string>,
): Promise<Scaffolding | undefined> {
  const llm = flags.llm && flags.write === true;
  const templates = flags.templates === undefined ? undefined : path.resolve(flags.templates);
  const request = {
    root,
    repo: site.isCached ? undefined : site.repo.name,
    extras: flags.with ?? [],
    templates,
    isMigrating: flags.migrate,
    revision: llm ? await revision() : undefined,
  };
  const result = await runJob(site, scaffoldKind, request, { llm, label: "Scaffold" });
  if (result?.unanswered.length) process.exitCode = EXIT.incomplete;
  return result;
}

async function onBranch(site: Site, folder: string, flags: ScaffoldFlags, mode: Mode): Promise<string[][]> {
  const base = await baseOf(folder);
  const worktree = new Worktree(base, "scaffold");
  if ((await git(folder, ["--no-optional-locks", "status", "--porcelain", "."])) !== "")
    log("warning: --migrate starts from the last commit, and leaves out what is not committed.");
  try {
    await worktree.open();
    const { root } = worktree;
    if (!isFolder(root)) throw new UsageError(`${folder} is not in the last commit. Commit it first.`);
    const tree = new Tree(root, withoutOwnFiles(site.workspace, folder, listFiles(root)));
    const migration = planMigration(tree, await ownUrlOf(worktree));
    const faults = await applyMigration(site.workspace, worktree, migration);
    let tip = base.commit;
    const commit = async (subject: string, lines: string[]): Promise<void> => {
      if (flags.write && (await git(root, ["status", "--porcelain"])) !== "")
        tip = await worktree.commit(`${subject}\n\n${lines.map((line) => `- ${line}`).join("\n")}`);
    };
    await commit("Gather the docs in one folder", migration.steps);
    const result = await draft(site, root, flags, async () => base.commit);
    if (!result) return [];
    // A manifest outside the repository would name pages that are not merged yet.
    const manifests = new Map([...manifestFiles(site, folder, result)].filter(([file]) => !escapesRoot(file)));
    const others = besidePages(root, manifests);
    const written = writeAll(root, result, manifests);
    await git(root, ["add", "--all", "."]);
    await commit("Add the docs that were missing", written);
    const branch = tip === base.commit ? undefined : await branchFor(base.checkout, tip);
    const needsRefresh = !site.isCached && migration.steps.length > 0;
    return [
      migration.steps.length > 0 ? listed("Migration:", migration.steps) : ["No scattered docs were found."],
      listed(
        "To mend by hand:",
        faults.map(({ path, line, message }) => `${path}:${line} ${message}`),
      ),
      migration.advice ? [migration.advice] : [],
      ...summaryOf(result, others, mode),
      branch
        ? listed(`It is all on the branch ${branch}. To propose it:`, await howToPropose(base.checkout, branch))
        : [],
      branch && needsRefresh ? ['Once it is merged, run "docs-audit manifest refresh --write".'] : [],
    ];
  } finally {
    await worktree.remove();
  }
}

/** A second run before the merge leaves no second branch of the same files. */
async function branchFor(checkout: string, tip: string): Promise<string> {
  const tree = await gitLine(checkout, "rev-parse", `${tip}^{tree}`);
  const earlier = await gitLine(
    checkout,
    "for-each-ref",
    "--format=%(tree) %(refname:lstrip=2)",
    `refs/heads/${BRANCH}*`,
  );
  const same = earlier.split("\n").find((line) => line.startsWith(`${tree} `));
  return same?.slice(tree.length + 1) ?? leaveBranch(checkout, BRANCH, tip);
}
