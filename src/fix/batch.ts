import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../common/collections.js";
import type { Finding } from "../findings/finding.js";
import { listFiles } from "../repos/files.js";
import { changesBehaviour } from "./behaviour.js";
import { keepingColumns } from "./columns.js";
import type { Copies } from "./copies.js";
import type { Proposal } from "./drafts.js";
import { applyEdits, Objection, patchOf, placeEdit } from "./edits.js";
import { movedTarget } from "./moved-file.js";
import type { Subject } from "./opening.js";
import { canBeRepeated, faultsOf, unmentioned } from "./reaudit.js";
import { fileOf, isAboutCode, lacksNames, type Mend, type Task } from "./task.js";
import { filesOf } from "./vet.js";

const BATCH_SIZE = 10;

export interface Batch {
  proposals: Proposal[];
  subjects: Subject[];
}

/**
 * The worst findings that are due and can be tried: with an edit where a rule knows it, else as subjects for the model.
 * Those that it passes over are marked `skipped`. `found` is the audit of the worktrees as they are.
 */
export async function nextBatch(copies: Copies, tasks: Task[], found: Finding[], hasModel: boolean): Promise<Batch> {
  const unclaimed = new Set(found);
  const proposals: Proposal[] = [];
  const mendedFiles: string[] = [];
  const asked: Task[] = [];
  for (const task of tasks.filter(({ status }) => status === "due")) {
    if (proposals.length + (hasModel ? asked.length : 0) === BATCH_SIZE) break;
    try {
      task.finding = asItIsNow(copies, task.finding, unclaimed);
      const mend = await mendByRule(copies, task.finding);
      if (mend && !isDeepStrictEqual(mend.edits, task.undone)) {
        proposals.push({ id: task.finding.id, mend });
        mendedFiles.push(fileOf(task.finding));
      } else asked.push(task);
    } catch (error) {
      if (!(error instanceof Objection)) throw error;
      Object.assign(task, { status: "skipped", reason: error.message });
    }
  }
  // A renamed option is no longer missing, so the model sees a file only after the rules' edits to it.
  const byFile = groupBy(asked, ({ finding }) => fileOf(finding));
  for (const file of mendedFiles) byFile.delete(file);
  if (!hasModel) {
    const unknown = { status: "skipped", reason: "No rule knows the one right edit, so it needs a model." };
    for (const task of [...byFile.values()].flat()) Object.assign(task, task.undone ? { status: "undone" } : unknown);
    return { proposals, subjects: [] };
  }
  const subjects = [...byFile.values()].map((same) => ({
    tasks: same,
    texts: [...new Map(same.flatMap(({ finding }) => textsOf(copies, finding)))],
  }));
  return { proposals, subjects };
}

/** The ledger's finding may be a week old, and earlier edits have moved lines. */
function asItIsNow(copies: Copies, finding: Finding, unclaimed: Set<Finding>): Finding {
  if (!canBeRepeated(finding)) throw new Objection("No audit of an edit could show that it is mended.");
  if (finding.rule === "committed-secret") throw new Objection("No edit takes a credential out of history. Revoke it.");
  const text = copies.read(finding.repo, finding.path);
  if (text === "" && finding.replacement?.from !== "")
    throw new Objection(`${finding.path} is not in the last commit. Commit it first.`);
  if (finding.origin === "model") return finding;
  const faults = faultsOf(finding);
  const same = [...unclaimed].filter(
    (one) => one.id === finding.id || faultsOf(one).some((fault) => faults.includes(fault)),
  );
  const [now] = same.sort((a, b) => Math.abs(a.line - finding.line) - Math.abs(b.line - finding.line));
  if (lacksNames(finding)) {
    // Any edit to a list can silence these rules, so only the page can tell.
    const names = unmentioned(finding.path, text, finding.names);
    if (names.length > 0) return { ...finding, names, line: now?.line ?? finding.line };
  } else if (now) {
    unclaimed.delete(now);
    return { ...now, id: finding.id };
  }
  // What another tool reported, only a model can look for again.
  else if (finding.rule.includes("/")) return { ...finding, origin: "model", replacement: undefined };
  throw new Objection("The last commit, with the other edits, does not have this fault.");
}

async function mendByRule(copies: Copies, finding: Finding): Promise<Mend | undefined> {
  if (finding.origin !== "rule") return undefined;
  const { path, line } = finding;
  const { root } = copies.repo(finding.repo);
  const text = copies.read(finding.repo, path);
  const lineText = text.split("\n")[line - 1] ?? "";
  const moved = await movedTarget(finding, lineText, root, () => listFiles(root));
  const replacement = moved ?? finding.replacement;
  if (!replacement) return undefined;
  const { from, to } = keepingColumns(lineText, replacement);
  const edits = [placeEdit(text, { path, old: from, new: to }, line)];
  const after = applyEdits(edits, () => text).get(path) as string;
  // A site's own config may be a script, but a rule only changes a path in it.
  const isBehaviour = isAboutCode(finding) && (await changesBehaviour(path, text, after));
  const summary = replacement.from
    ? `Fix ${finding.rule.replaceAll("-", " ")} in ${path}`
    : `Add ${replacement.to} to ${path}`;
  return {
    edits,
    patch: patchOf(edits, () => text),
    summary,
    closes: faultsOf(finding),
    changesBehaviour: isBehaviour,
  };
}

function textsOf(copies: Copies, finding: Finding): Subject["texts"] {
  return filesOf(finding).flatMap((path): Subject["texts"] => {
    try {
      const text = copies.read(finding.repo, path);
      return text === "" && path !== finding.path ? [] : [[path, text]];
    } catch (error) {
      if (error instanceof Objection) return [];
      throw error;
    }
  });
}
