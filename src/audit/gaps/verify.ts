import type { CodeFile } from "../../code/code-file.js";
import type { Codebase } from "../../code/codebase.js";
import { CODE_AND_COMMENTS, compactLines, linesIn } from "../../code/excerpt.js";
import { oneLine, squash } from "../../common/text.js";
import { compactPage } from "../../evidence/layout.js";
import { isCompound } from "../../evidence/page-names.js";
import { echoedRepos } from "../../findings/echoes.js";
import type { Citation, Finding, Tier } from "../../findings/finding.js";
import { findingId } from "../../findings/identity.js";
import type { Absence, Proof } from "../../inquiry/absence.js";
import { cite, findQuote } from "../../inquiry/quotes.js";
import type { DocsIndex } from "../../names/docs-index.js";
import { redact } from "../../repos/redact.js";
import type { Gap, PageRequest } from "./questions.js";
import type { Place } from "./rule-findings.js";

/** Twice what the prompt allows: only a model that has run away gives more. */
const MAX_GAPS = 80;
const MAX_MESSAGE = 600;
/** The lines around a citation that a judge is shown. */
const CONTEXT_LINES = 20;

const NO_FILE = "It cites no file that may be read.";
const NO_QUOTE = "Its quote is not in the code.";

export interface PageUnderReview {
  place: Place;
  /** The page's own file, whose lines findings point at. */
  source: string;
  /** For each line of the page as a reader sees it, the line of `source`. */
  pageLines: number[];
  requests: PageRequest[];
  /** All that the reviewer may have seen. */
  shown: { repo: string; path: string; text: string }[];
  codebase: Codebase;
  docs: DocsIndex;
  /** What rules report for this page. */
  ruleFindings: Finding[];
  isPrivate(repo: string): boolean;
  proveAbsent(claim: Absence): Promise<Proof>;
}

/** `code` is what stands around the citation. */
export type KeptGap = { gap: Gap; finding: Finding; code: string };
export type CheckedGap = KeptGap | { gap: Gap; reason: string };

export function isKept(checked: CheckedGap): checked is KeptGap {
  return "finding" in checked;
}

export function isInvented(checked: CheckedGap): boolean {
  return !isKept(checked) && [NO_FILE, NO_QUOTE].includes(checked.reason);
}

/** The checks that need no model. A gap that passes becomes a finding whose citation comes from the file itself. */
export async function verifyGaps(gaps: Gap[], page: PageUnderReview): Promise<CheckedGap[]> {
  const echoesOf = echoedRepos(page.shown, page.isPrivate);
  const kept: Finding[] = [];
  const admit = (checked: KeptGap): CheckedGap => {
    const { gap, finding } = checked;
    const echoes = echoesOf([finding.message, ...finding.names].join(" "));
    if (echoes.length > 0) finding.echoes = echoes;
    // Two facts about one name may share an id; the ledger tells them apart.
    const isRepeat = kept.some(
      ({ id, evidence }) => id === finding.id && evidence[0]?.quote === finding.evidence[0]?.quote,
    );
    if (isRepeat) return { gap, reason: "It repeats another gap of this page." };
    kept.push(finding);
    return checked;
  };
  const results: CheckedGap[] = [];
  for (const gap of gaps) {
    const hasRoom = results.length < MAX_GAPS * page.requests.length;
    const checked = hasRoom ? await verify(gap, page) : { gap, reason: "The answer holds too many gaps." };
    results.push(isKept(checked) ? admit(checked) : checked);
  }
  return results;
}

/** The ids of earlier findings that the docs really do say something about now. `pages` were looked up. */
export function verifyCovered(
  covered: { id: string; docs_quote: string }[],
  requests: PageRequest[],
  pages: string[],
): string[] {
  const earlier = requests.flatMap((request) => request.earlier ?? []);
  const isShown = ({ id, docs_quote }: (typeof covered)[number]): boolean => {
    const passages = earlier.find((finding) => finding.id === id)?.passages;
    const texts = [...requests.map(({ page }) => page), ...(passages ?? [])].map(({ text }) => text);
    return passages !== undefined && [...texts, ...pages].some((text) => findQuote(text, docs_quote));
  };
  return covered.filter(isShown).map(({ id }) => id);
}

async function verify(gap: Gap, page: PageUnderReview): Promise<CheckedGap> {
  const drop = (reason: string): CheckedGap => ({ gap, reason });
  const message = oneLine(redact(gap.message)).slice(0, MAX_MESSAGE);
  if (!message) return drop("It has no message.");
  const absent = gap.absent?.name ? gap.absent : undefined;
  const isWrong = gap.kind === "contradiction" || gap.tier === "wrong" || absent !== undefined;
  const asRead = [page.source, page.docs.textOf(page.place.path) ?? "", ...page.requests.map(({ page }) => page.text)];
  const isOnPage = (quote: string): boolean => asRead.some((text) => findQuote(text, quote));
  const files = citedFiles(gap, page);
  let citation = cite(files, gap.quote, gap.line);
  if (!citation && !absent) return drop(files.length === 0 ? NO_FILE : NO_QUOTE);
  if (isWrong && !isOnPage(gap.page_quote)) return drop("The statement that it contradicts is not on the page.");
  const lastPart =
    absent?.name
      .replace(/\(.*|`/g, "")
      .split(/\.|::|\//)
      .at(-1) ?? "";
  if (absent) {
    if (!asRead.some((text) => text.includes(lastPart)))
      return drop("The name that it calls absent is not on the page.");
    const proof = await page.proveAbsent(absent);
    if ("objection" in proof) return drop(proof.objection);
    citation ??= proof.place;
  }

  const file = citation && page.codebase.files([citation]).next().value;
  const names = [...new Set([...(absent ? [lastPart] : []), ...spelledAsIn(file?.text ?? "", gap.names)])];
  const missing = isWrong ? [] : missingNames(gap, names, file);
  const isAll = (test: (name: string) => boolean): boolean => missing.length > 0 && missing.every(test);
  const isReported = (name: string): boolean =>
    page.ruleFindings.some(
      (rule) => (rule.tier === "wrong") === isWrong && rule.names.map(squash).includes(squash(name)),
    );
  const isRulesKind = absent !== undefined || gap.kind === "default";
  if (isAll(isReported) || (isWrong && isRulesKind && names.length > 0 && names.every(isReported)))
    return drop("A rule finding already reports these names.");
  // A plain word such as "limit" may stand in the docs in another sense.
  const pagesWith = (name: string): string[] =>
    isCompound(name) || /\w-\w/.test(name) ? page.docs.pagesMentioning(name) : [];
  if (gap.tier === "feature" && isAll((name) => pagesWith(name).includes(page.place.path)))
    return drop("The page already names it.");
  // A list is incomplete whatever another page says; a feature that is documented elsewhere is only a note.
  const isElsewhere = gap.tier === "feature" && isAll((name) => pagesWith(name).length > 0);
  const tier: Tier = isWrong ? "wrong" : isElsewhere ? "note" : gap.tier;

  const rule = isWrong ? "contradiction" : `gap-${gap.kind}`;
  const subject = names.length > 0 ? names.map(squash).sort() : [squash(citation?.quote ?? "")];
  const finding: Finding = {
    id: findingId(rule, page.place.area, page.place.page_id, ...subject),
    rule,
    severity: tier === "note" ? "low" : gap.severity,
    tier,
    origin: "model",
    message,
    ...page.place,
    line: lineOnPage(gap.page_quote, page),
    names,
    evidence: citation ? [citation] : [],
  };
  return { gap, finding, code: file && citation ? codeAround(file, citation) : "" };
}

/** The files that a gap names, and then, since models mix neighbours up, the others that were shown. */
function citedFiles({ path, units }: Gap, { codebase, requests, shown, place }: PageUnderReview): CodeFile[] {
  const inBundles = requests
    .flatMap(({ evidence }) => evidence)
    .filter((file) => file.units.some(({ id }) => units.includes(id)));
  const named = [...(path ? codebase.find(path).slice(0, MAX_GAPS) : []), ...inBundles];
  if (named.length === 0) return [];
  // A page is no evidence for itself.
  const others = [...named, ...shown].filter(({ repo, path }) => repo !== place.repo || path !== place.path);
  return [...new Set(codebase.files(others))];
}

/** A quote is from the page as it was shown: without link targets, and with what it includes. */
function lineOnPage(quote: string, { source, pageLines, docs, place }: PageUnderReview): number {
  const own = findQuote(source, quote);
  if (own) return own.index + 1;
  return pageLines[findQuote(compactPage(docs.textOf(place.path) ?? ""), quote)?.index ?? 0] ?? 1;
}

function codeAround(file: CodeFile, { line }: Citation): string {
  const span = { from: line - CONTEXT_LINES, to: line + CONTEXT_LINES };
  return compactLines(file, linesIn(file, span, CODE_AND_COMMENTS)).join("\n");
}

/** The names that a gap says the docs lack. A model names an unnamed argument by its function, which they may well have. */
function missingNames({ kind }: Gap, names: string[], file: CodeFile | undefined): string[] {
  if (kind !== "option") return kind === "api" ? names : [];
  const isOwner = (name: string): boolean => [`${name}(`, `class ${name}`].some((use) => file?.text.includes(use));
  return names.filter((name) => !isOwner(name));
}

/** Those of `names` that the code has, in the code's spelling. Of `Table.search()`, the last part counts. */
function spelledAsIn(code: string, names: string[]): string[] {
  const words: string[] = code.match(/--[\w-]+|[\p{L}\p{N}_$]+/gu) ?? [];
  const spelled = names.flatMap((written) => {
    const name = written.replace(/\(.*|`/g, "").trim();
    const last = name.split(/\.|::|#/).at(-1) ?? name;
    if (!squash(last)) return [];
    if (words.includes(last) || (/[^\w$]/.test(last) && code.includes(last))) return last;
    return words.find((word) => squash(word) === squash(last)) ?? [];
  });
  return [...new Set(spelled)];
}
