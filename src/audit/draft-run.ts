import { groupBy } from "../common/collections.js";
import { type Bundle, unitIds } from "../evidence/bundle.js";
import type { PageSurvey } from "../evidence/index.js";
import type { Finding } from "../findings/finding.js";
import { readEntries } from "../findings/ledger.js";
import type { Resolution } from "../findings/resolution.js";
import type { Note, PageOutcome, RunMetadata } from "../workspace/runs.js";
import { AreaHistory } from "./area-history.js";
import { CodeLookup } from "./code-lookup.js";
import type { Audit } from "./context.js";
import { type PageRequest, withEarlier } from "./gaps/questions.js";
import { ruleFinding } from "./gaps/rule-findings.js";
import { choosePages } from "./page-choice.js";
import { settledFindings, sortEarlier } from "./resolutions.js";
import type { PagePlan } from "./run-folder.js";

export interface DraftOptions {
  reviewer: string | undefined;
  deep: boolean;
  signal?: AbortSignal;
  /** Gets each page as soon as it is ready; the draft itself keeps no bundle. */
  onPage(pageId: string, requests: PageRequest[], plan: PagePlan): void;
}

type Selection = "notes" | "page_fingerprints" | "rotation" | "selected_pages" | "changed_pages" | "pages";

/** Works out everything about an area's next run, and writes nothing. */
export async function draftRun(
  audit: Audit,
  area: string,
  options: DraftOptions,
): Promise<Pick<RunMetadata, Selection> & { resolved: Resolution[] }> {
  const { workspace, evidence } = audit;
  const manifest = audit.manifest(area);
  const history = new AreaHistory(workspace, area, options.reviewer);
  const code = new CodeLookup(audit);
  const open = readEntries(workspace, area).filter((entry) => entry.status !== "resolved");
  const modelFindings = groupBy(
    open.filter((entry) => entry.origin === "model"),
    (entry) => entry.page_id,
  );
  const openById = new Map(open.map((entry) => [entry.id, entry]));
  const pages = new Map<string, PageOutcome>();
  const fingerprints: [string, string][] = [];
  const changed: string[] = [];
  const notes = new Map<string, Note>();
  const reported: Finding[] = [];

  for await (const survey of evidence.survey(manifest, options.signal)) {
    const { page } = survey;
    const isChanged = await history.hasChanged(survey);
    // An unchanged page is only ever visited by rotation, so its bundle need not wait for the selection.
    const plan = await survey.plan(history.memoryOf(page.id), { deep: options.deep, rotation: !isChanged });
    const asked = new Set(plan.bundles.flatMap(({ candidates }) => candidates.map(({ id }) => id)));
    const place = { repo: manifest.docsRepo.name, path: page.path, area, page_id: page.id };
    const names = survey.names.map((group) => ({ group, isCandidate: asked.has(group.key) }));
    const { earlier, outdated } = await sortEarlier(audit, manifest, code, modelFindings.get(page.id) ?? []);
    // Unless the page was edited, only what cites the code that is shown can be repeated or mended.
    const isAbout = ({ update, evidence }: Bundle, id: string): boolean =>
      !update || (openById.get(id)?.evidence ?? []).some(({ path }) => evidence.some((file) => file.path === path));
    const requests = plan.bundles.map((bundle) =>
      withEarlier(bundle, plan.isEdited ? earlier : earlier.filter(({ id }) => isAbout(bundle, id))),
    );
    // An edit may cover an open finding even when there is no code left to show.
    const needsReview = plan.needsReview || (isChanged && plan.isEdited && earlier.length > 0);
    options.onPage(page.id, requests, {
      memory: plan.memory,
      place,
      names,
      outdated,
      needsReview,
      units: unitIds(requests).length,
      coverage: plan.coverage,
    });

    const coverage = { ...plan.coverage, reviewed: Math.min(plan.coverage.relevant, history.reviewedUnits(page.id)) };
    pages.set(page.id, { ...outcomeOf(survey, needsReview), bundles: requests.length, coverage });
    fingerprints.push([page.id, survey.fingerprint]);
    if (isChanged) changed.push(page.id);
    for (const note of survey.notes) notes.set(note.message, note);
    const standing = survey.names.filter(({ isLead }) => !isLead || options.reviewer !== undefined);
    reported.push(...standing.map((group) => ruleFinding(group, place)));
  }

  const resolved = await settledFindings(audit, manifest, code, open, reported);

  const { rotation_extra_pages: extraPages, prefer_changed_pages: changedFirst } = workspace.config.selection;
  const previous = history.state.rotation_index;
  const choice = {
    pages: [...pages.keys()],
    owed: history.owed(),
    changed,
    deep: options.deep,
    extraPages,
    changedFirst,
  };
  const { selected, nextIndex } = choosePages(choice, previous);
  for (const [id, page] of pages) {
    page.why = selected.get(id) ?? "not_selected";
    if (!selected.has(id) && page.outcome === "up_to_date") page.outcome = "not_reviewed";
  }
  return {
    notes: [...notes.values()],
    page_fingerprints: Object.fromEntries(fingerprints),
    rotation: { previous_index: previous, next_index: nextIndex, rotation_extra_pages: extraPages },
    selected_pages: [...selected.keys()],
    changed_pages: changed,
    pages: Object.fromEntries(pages),
    resolved,
  };
}

/** The selected pages that have something to show a model, in order. */
export function pagesToReview({ selected_pages, pages }: Pick<RunMetadata, "selected_pages" | "pages">): string[] {
  return selected_pages.filter((id) => !["missing", "up_to_date"].includes(pages[id]?.outcome ?? "missing"));
}

function outcomeOf({ page, problem }: PageSurvey, needsReview: boolean): Omit<PageOutcome, "bundles" | "coverage"> {
  const facts = { title: page.title, path: page.path, why: "not_selected" } as const;
  if (problem !== undefined) return { ...facts, outcome: "missing", error: problem };
  return { ...facts, outcome: needsReview ? "not_reviewed" : "up_to_date" };
}
