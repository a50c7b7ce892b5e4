import { Codebase } from "../code/codebase.js";
import { oneLine } from "../common/text.js";
import type { Finding } from "../findings/finding.js";
import { inquire } from "../inquiry/inquire.js";
import type { Asking } from "../jobs/kind.js";
import { onlyTracked } from "../repos/tracked.js";
import type { Copies } from "./copies.js";
import { type Edit, Objection, patchOf } from "./edits.js";
import { codeFor, editOpening, reviewOpening, type Subject } from "./opening.js";
import type { Mend } from "./task.js";
import { vet } from "./vet.js";

const PATCH_CONTEXT = 30;

/** What came of asking about one finding. Only an `objection` is worth another try. */
export type Proposal = { id: string } & (
  | { mend: Mend }
  | { objection: string; edits: Edit[] }
  | { status: "declined" | "failed"; reason: string }
);

/** Has the model draft an edit for each finding of a file, and checks them. */
export async function propose(copies: Copies, subject: Subject, { setting }: Asking): Promise<Proposal[]> {
  const workspace = copies.original;
  const findings = subject.tasks.map(({ finding }) => finding);
  const texts = new Map(subject.texts);
  const codebase = await codebaseOf(copies, findings);
  const code = await codeFor(workspace, findings, codebase);
  const { answer } = await inquire(editOpening(workspace, subject, code), setting("edit", codebase, code));

  const proposals = new Map<string, Proposal>();
  const unproven: { finding: Finding; patch: string; edits: Edit[] }[] = [];
  for (const finding of findings) {
    const { id } = finding;
    const draft = answer.fixes.find((fix) => fix.id === id);
    try {
      if (!draft) throw new Objection("The answer said nothing of this finding.");
      if (draft.edits.length === 0) {
        proposals.set(id, { id, status: "declined", reason: oneLine(draft.reason) || "The model gave no reason." });
        continue;
      }
      const mend = await vet(finding, draft, texts, codebase);
      proposals.set(id, { id, mend });
      if (mend.closes.length === 0)
        unproven.push({
          finding,
          patch: patchOf(mend.edits, (path) => texts.get(path) ?? "", PATCH_CONTEXT),
          edits: mend.edits,
        });
    } catch (error) {
      if (!(error instanceof Objection)) throw error;
      proposals.set(id, { id, objection: error.message, edits: draft?.edits ?? [] });
    }
  }
  if (unproven.length === 0) return [...proposals.values()];

  const review = await inquire(reviewOpening(workspace, unproven, code), setting("review", codebase, code));
  for (const { finding, edits } of unproven) {
    const { accept, reason = "" } = review.answer.verdicts.find(({ id }) => id === finding.id) ?? {};
    const objection = `A second look did not accept the edit. ${oneLine(reason)}`.trim();
    if (!accept) proposals.set(finding.id, { id: finding.id, objection, edits });
  }
  return [...proposals.values()];
}

/** What the audit of the findings' page could look up; without such a page, their own repository. */
async function codebaseOf(copies: Copies, findings: Finding[]): Promise<Codebase> {
  const { sources } = copies.context();
  for (const manifest of copies.manifests()) {
    const isOn = (path: string): boolean =>
      findings.some(
        (one) =>
          one.repo === manifest.docsRepo.name && one.path === path && (one.area ?? manifest.area) === manifest.area,
      );
    const page = manifest.pages.find(({ path }) => isOn(path));
    if (page) return sources.codebase(manifest, page);
  }
  const repo = copies.repo((findings[0] as Finding).repo);
  return new Codebase(
    [{ tree: sources.tree(repo), paths: await onlyTracked(repo.root, sources.list(repo)) }],
    findings,
  );
}
