import { oneLine, squash } from "../../common/text.js";
import type { ShownFile, ShownUnit } from "../../evidence/bundle.js";
import { echoedRepos } from "../../findings/echoes.js";
import type { Finding } from "../../findings/finding.js";
import { findingId } from "../../findings/identity.js";
import { findQuote } from "../../inquiry/quotes.js";
import type { DocsIndex } from "../../names/docs-index.js";
import { redact } from "../../repos/redact.js";
import type { Gap, PageRequest } from "./questions.js";
import type { Place } from "./rule-findings.js";

const MAX_GAPS = 12;
const MAX_MESSAGE = 600;
const MAX_UNITS = 4;
const MAX_QUOTE_LINES = 8;

const NO_UNIT = "It cites no unit of the bundle.";
const NO_QUOTE = "Its quote is not in the bundle.";

export interface PageUnderReview {
  place: Place;
  /** The page's own file, whose lines findings point at. */
  source: string;
  requests: PageRequest[];
  docs: DocsIndex;
  /** What rules report for this page. */
  ruleFindings: Finding[];
  isPrivate(repo: string): boolean;
}

/** `code` is the cited unit, for the judge. */
export type KeptGap = { gap: Gap; finding: Finding; code: string };
export type CheckedGap = KeptGap | { gap: Gap; reason: string };

export function isKept(checked: CheckedGap): checked is KeptGap {
  return "finding" in checked;
}

export function isInvented(checked: CheckedGap): boolean {
  return !isKept(checked) && [NO_UNIT, NO_QUOTE].includes(checked.reason);
}

/** The checks that need no model. A gap that passes becomes a finding whose citation comes from the bundle. */
export function verifyGaps(gaps: Gap[], page: PageUnderReview): CheckedGap[] {
  const units = page.requests.flatMap((request) =>
    request.evidence.flatMap((file) => file.units.map((unit) => ({ file, unit }))),
  );
  const shown = [
    ...page.requests.map((request) => ({ ...page.place, text: request.page.text })),
    ...units.map(({ file, unit }) => ({ repo: file.repo, path: file.path, text: unit.text })),
  ];
  const echoesOf = echoedRepos(shown, page.isPrivate);
  const kept: Finding[] = [];
  return gaps.map((gap) => {
    const checked = verify(gap, page, units);
    if (!isKept(checked)) return checked;
    const { finding } = checked;
    const echoes = echoesOf([finding.message, ...finding.names].join(" "));
    if (echoes.length > 0) finding.echoes = echoes;
    // Two facts about one name may share an id; the ledger tells them apart.
    const isRepeat = kept.some(
      ({ id, evidence }) => id === finding.id && evidence[0]?.quote === finding.evidence[0]?.quote,
    );
    if (isRepeat) return { gap, reason: "It repeats another gap of this page." };
    if (kept.length >= MAX_GAPS * page.requests.length) return { gap, reason: "The answer holds too many gaps." };
    kept.push(finding);
    return checked;
  });
}

/** The ids of earlier findings that the docs, as shown, really do say something about now. */
export function verifyCovered(covered: { id: string; docs_quote: string }[], requests: PageRequest[]): string[] {
  const earlier = requests.flatMap((request) => request.earlier ?? []);
  const isShown = ({ id, docs_quote }: (typeof covered)[number]): boolean => {
    const passages = earlier.find((finding) => finding.id === id)?.passages;
    return (
      passages !== undefined &&
      [...requests.map(({ page }) => page), ...passages].some(({ text }) => findQuote(text, docs_quote))
    );
  };
  return covered.filter(isShown).map(({ id }) => id);
}

function verify(gap: Gap, page: PageUnderReview, units: { file: ShownFile; unit: ShownUnit }[]): CheckedGap {
  const drop = (reason: string): CheckedGap => ({ gap, reason });
  const message = oneLine(redact(gap.message)).slice(0, MAX_MESSAGE);
  if (!message) return drop("It has no message.");
  const cited = units.filter(({ unit }) => gap.units.includes(unit.id));
  if (cited.length === 0) return drop(NO_UNIT);
  const source = [...cited, ...units].find(({ unit }) => findQuote(unit.text, gap.quote));
  const quoted = source && findQuote(source.unit.text, gap.quote);
  if (!source || !quoted) return drop(NO_QUOTE);
  if (gap.kind === "contradiction" && !page.requests.some((request) => findQuote(request.page.text, gap.page_quote))) {
    return drop("The statement that it contradicts is not on the page.");
  }

  const proof = [...new Set([source, ...cited])].map(({ unit }) => unit);
  const code = proof
    .slice(0, MAX_UNITS)
    .map(({ symbol = "", text }) => `${symbol}\n${text}`.trim())
    .join("\n\n");
  const names = spelledAsIn(code, gap.names);
  const missing = missingNames(gap, names, proof);
  const reported = new Set(page.ruleFindings.flatMap((finding) => finding.names.map(squash)));
  const isAll = (test: (name: string) => boolean): boolean => missing.length > 0 && missing.every(test);
  // A plain word such as "limit" may stand in the docs in another sense; the judge reads those.
  const pagesWith = (name: string): string[] =>
    /[a-z][A-Z]|\w[_-]\w/.test(name) ? page.docs.pagesMentioning(name) : [];
  if (isAll((name) => reported.has(squash(name)))) return drop("A rule finding already reports these names.");
  if (isAll((name) => pagesWith(name).includes(page.place.path))) return drop("The page already names it.");

  const rule = gap.kind === "contradiction" ? gap.kind : `gap-${gap.kind}`;
  const quote = quoted.lines.slice(0, MAX_QUOTE_LINES).join("\n").trim();
  const subject = names.length > 0 ? names.map(squash).sort() : [squash(quote)];
  const finding: Finding = {
    id: findingId(rule, page.place.area, page.place.page_id, ...subject),
    rule,
    severity: isAll((name) => pagesWith(name).length > 0) ? "low" : gap.severity,
    origin: "model",
    message,
    ...page.place,
    line: (findQuote(page.source, gap.page_quote)?.index ?? 0) + 1,
    names,
    evidence: [{ repo: source.file.repo, path: source.file.path, line: source.unit.line + quoted.index, quote }],
  };
  return { gap, finding, code };
}

/** The names that a gap says the docs lack. A model names an unnamed argument by its function, which they may well have. */
function missingNames({ kind }: Gap, names: string[], proof: ShownUnit[]): string[] {
  if (kind !== "option") return kind === "api" ? names : [];
  const isOwner = (name: string): boolean =>
    proof.some(({ symbol = "", text }) => symbol.split(".").includes(name) || text.includes(`${name}(`));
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
