import { cached, groupBy } from "../common/collections.js";
import type { Finding } from "./finding.js";
import { findingId } from "./identity.js";
import { likeness, SAME_FACT, type Subject, subjectOf } from "./likeness.js";
import { type Closing, pairRuleFindings } from "./match-rules.js";

/** A model that states a fact twice in one run, say in two parts of a page, does so in nearly the same way. */
const SAID_TWICE = SAME_FACT + 3;

/**
 * Gives each finding the id under which it is `known`, or else a free one, and drops repeats. The id that it comes with
 * is only a proposal: a rule's changes with a rename, and a model may state one fact under several, or several under one.
 */
export function identify(
  found: Finding[],
  known: ReadonlyMap<string, Finding>,
  closing: Closing = new Map(),
): Finding[] {
  const subjects = new Map<Finding, Subject>();
  const compare = (a: Finding, b: Finding): number =>
    likeness(
      cached(subjects, a, () => subjectOf(a)),
      cached(subjects, b, () => subjectOf(b)),
    );
  const answers = withoutRepeats(found.filter(isFromModel), compare);
  const byRules = [
    ...groupBy(
      found.filter((each) => !isFromModel(each)),
      ({ id }) => id,
    ).values(),
  ].flatMap((same) => same.slice(0, 1));
  const entries = [...known.values()];
  const ids = new Map([
    ...pairUp(answers, entries.filter(isFromModel), compare),
    ...pairRuleFindings(
      byRules,
      entries.filter((each) => !isFromModel(each)),
      closing,
    ),
  ]);

  const taken = new Set(known.keys());
  for (const finding of [...byRules, ...answers].filter((each) => !ids.has(each))) {
    let { id } = finding;
    while (taken.has(id)) id = findingId(finding.rule, id, finding.evidence[0]?.quote ?? "");
    taken.add(id);
    ids.set(finding, id);
  }
  return [...new Set(found)].flatMap((finding) => {
    const id = ids.get(finding);
    return id === undefined ? [] : { ...finding, id };
  });
}

type Compare = (a: Finding, b: Finding) => number;

function withoutRepeats(answers: Finding[], compare: Compare): Finding[] {
  const kept = new Map<string, Finding[]>();
  return answers.filter((answer) => {
    const earlier = cached(kept, fileOf(answer), () => []);
    if (earlier.some((other) => compare(answer, other) >= SAID_TWICE)) return false;
    earlier.push(answer);
    return true;
  });
}

/** Best pairs first, and one to one, so that two facts of one run never share an entry. */
function pairUp(answers: Finding[], entries: Finding[], compare: Compare): Map<Finding, string> {
  const byFile = groupBy(entries, fileOf);
  // A page that was moved keeps its id.
  const byPage = groupBy(entries, (entry) => entry.page_id);
  const pairs = answers.flatMap((answer) => {
    const onPage = answer.page_id === undefined ? [] : (byPage.get(answer.page_id) ?? []);
    const rivals = new Set([
      ...(byFile.get(fileOf(answer)) ?? []),
      ...onPage.filter(({ area }) => area === answer.area),
    ]);
    return [...rivals]
      .map((entry) => ({ answer, id: entry.id, score: compare(answer, entry) }))
      .filter(({ score }) => score >= SAME_FACT);
  });
  const ids = new Map<Finding, string>();
  const paired = new Set<string>();
  for (const { answer, id } of pairs.sort((a, b) => b.score - a.score || (a.id < b.id ? -1 : Number(a.id > b.id)))) {
    if (ids.has(answer) || paired.has(id)) continue;
    ids.set(answer, id);
    paired.add(id);
  }
  return ids;
}

function isFromModel(finding: Finding): boolean {
  return finding.origin === "model";
}

function fileOf({ repo, path }: Finding): string {
  return `${repo}:${path}`;
}
