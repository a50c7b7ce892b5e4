import { type Codebase, isOnShelf } from "../../code/codebase.js";
import { isShipped } from "../../code/file-kinds.js";
import { UsageError } from "../../common/errors.js";
import { lazy } from "../../common/sharing.js";
import { watchedOf } from "../../evidence/memory.js";
import { definitionsAt } from "../../evidence/reading.js";
import { reposOf } from "../../evidence/sources.js";
import { proveAbsent } from "../../inquiry/absence.js";
import type { Round, Shown } from "../../inquiry/round.js";
import type { Conversation } from "../../model/conversation.js";
import { readRepoFile } from "../../repos/text.js";
import { Whereabouts } from "../../repos/whereabouts.js";
import type { Manifest, Page } from "../../workspace/manifest.js";
import type { Audit } from "../context.js";
import type { PageReview, RunFolder } from "../run-folder.js";
import { judgeGaps } from "./judge.js";
import { type Verdicts, writeGaps } from "./outputs.js";
import { judgeInstructions, type PageRequest } from "./questions.js";
import { confirmed, type Place, ruleFinding } from "./rule-findings.js";
import { type CheckedGap, isInvented, isKept, type PageUnderReview, verifyCovered, verifyGaps } from "./verify.js";

/** How a model came to its verdicts. An agent leaves no such trace. */
interface Trace {
  conversation: Conversation;
  rounds: Round[];
}

/** Turns a reviewer's verdicts into findings, keeping only what the code can confirm. */
export async function settle(
  audit: Audit,
  folder: RunFolder,
  pageId: string,
  verdicts: Verdicts,
  trace?: Trace,
): Promise<Omit<PageReview, "usage">> {
  const { place, names, outdated } = folder.plan(pageId);
  const requests = folder.requests(pageId);
  // A lead is too unsure to stand without a verdict.
  const isJudged = (key: string): boolean => verdicts.candidates.some(({ id }) => id === key);
  const ruleFindings = names
    .filter(({ group, isCandidate }) => isCandidate && (!group.isLead || isJudged(group.key)))
    .flatMap(({ group }) => confirmed(group, verdicts.candidates) ?? [])
    .map((group) => ruleFinding(group, place));
  const results = (trace?.rounds ?? []).flatMap((round) => round.results.flatMap(withFile));
  let checked: CheckedGap[] = [];
  if (verdicts.gaps.length > 0) {
    const page = await pageUnderReview(audit, { place, requests, ruleFindings }, trace && results);
    checked = await verifyGaps(verdicts.gaps, page);
    const instructions = judgeInstructions(audit.workspace);
    if (trace && instructions) checked = await judgeGaps(instructions, trace.conversation, page, checked);
  }
  writeGaps(folder, pageId, verdicts, checked);

  const findings = checked.filter(isKept).map(({ finding }) => finding);
  const passages = results.filter(({ path }) => isOnShelf(path, "docs")).map(({ text }) => text);
  const covered = verifyCovered(verdicts.covered, requests, passages);
  const cited = findings.flatMap(({ evidence }) =>
    evidence.map((one) => ({ ...one, spans: [{ from: one.line, to: one.line }] })),
  );
  const read = [...results.filter(({ isGlimpse }) => !isGlimpse), ...cited];
  return {
    outcome: "reviewed",
    findings: [...findings, ...ruleFindings],
    resolved: [...covered.map((id) => ({ id, reason: "A review saw that the docs now cover it." })), ...outdated],
    read: watchedOf(await definitionsAt(audit.evidence.sources, read)),
    isInvented: checked.length > 0 && checked.every(isInvented),
  };
}

export function codebaseFor(audit: Audit, place: Place, discover?: boolean): Promise<Codebase> {
  return audit.evidence.sources.codebase(audit.manifest(place.area), pageAt(audit, place), discover);
}

/** The code that an opening request holds. */
export function shownIn({ evidence }: PageRequest): Shown[] {
  return evidence.flatMap(({ repo, path, units }) =>
    units.map(({ text, line, to = line }) => ({ repo, path, text, spans: [{ from: line, to }] })),
  );
}

async function pageUnderReview(
  audit: Audit,
  known: Pick<PageUnderReview, "place" | "requests" | "ruleFindings">,
  results: PageUnderReview["shown"] | undefined,
): Promise<PageUnderReview> {
  const { workspace, evidence } = audit;
  const { place, requests } = known;
  const manifest = audit.manifest(place.area);
  const source = readRepoFile(manifest.docsRepo.root, place.path);
  const view = evidence.page(manifest.docsRepo, place.path);
  const isWhole = lazy(() => isAllOnDisk(audit, manifest));
  const opening = requests.flatMap((request) => [
    { ...place, text: request.page.text },
    ...shownIn(request).flatMap(withFile),
    ...(request.map ?? []).map(({ repo, path, symbols = "" }) => ({ repo, path, text: symbols })),
    ...request.candidates.flatMap(({ code, names }) =>
      code ? { ...code, text: `${names.join(" ")} ${code.quote}` } : [],
    ),
  ]);
  // An agent searches freely, so it may cite any line, and may have seen at least what is mapped.
  const seen = results ?? (await evidence.sources.mappedTo(manifest, pageAt(audit, place))).files;
  return {
    ...known,
    source: source.ok ? source.text : "",
    pageLines: "pageLines" in view ? view.pageLines : [],
    shown: [...opening, ...seen.map(({ repo, path, text }) => ({ repo, path, text }))],
    codebase: await codebaseFor(audit, place, results ? undefined : true),
    docs: await evidence.docs(manifest),
    isPrivate: (repo) => workspace.repos.get(repo)?.isPrivate ?? false,
    // Whatever the model may see, only a search of everything shows that a name is absent.
    proveAbsent: async (claim) => proveAbsent(await codebaseFor(audit, place, true), claim, await isWhole()),
  };
}

async function isAllOnDisk({ evidence }: Audit, manifest: Manifest): Promise<boolean> {
  const spots = await Promise.all(
    reposOf(manifest).map((repo) => new Whereabouts(repo, () => evidence.sources.list(repo)).blindSpots()),
  );
  return !spots.flat().some(({ path }) => isShipped(`${path}/_`));
}

function pageAt(audit: Audit, { area, page_id }: Place): Page {
  const { pages, file } = audit.manifest(area);
  const page = pages.find(({ id }) => id === page_id);
  if (!page) throw new UsageError(`${file} no longer has the page "${page_id}". Prepare the run again.`);
  return page;
}

function withFile({
  repo,
  path,
  spans = [],
  ...rest
}: Shown): (Shown & Required<Pick<Shown, "repo" | "path" | "spans">>)[] {
  return repo === undefined || path === undefined ? [] : [{ ...rest, repo, path, spans }];
}
