import { cached, groupBy } from "../common/collections.js";
import type { Finding } from "./finding.js";
import { findingId, memberKeys } from "./identity.js";
import { likeness, SAME_FACT, type Subject, subjectOf } from "./likeness.js";

/** A model that states a fact twice in one run, say in two parts of a page, does so in nearly the same way. */
const SAID_TWICE = SAME_FACT + 3;

/**
 * Gives each finding the id under which it is `known`, or else a free one, and drops repeats. A rule's id is its
 * identity, unless its group has moved. A model's is only a proposal: one fact may come under several ids, and several facts under one.
 */
export function identify(found: Finding[], known: ReadonlyMap<string, Finding>): Finding[] {
  const subjects = new Map<Finding, Subject>();
  const compare = (a: Finding, b: Finding): number =>
    likeness(
      cached(subjects, a, () => subjectOf(a)),
      cached(subjects, b, () => subjectOf(b)),
    );
  const answers = withoutRepeats(found.filter(isFromModel), compare);
  const ids = pairUp(answers, [...known.values()].filter(isFromModel), compare);

  const taken = new Set(known.keys());
  for (const answer of answers.filter((each) => !ids.has(each))) {
    let { id } = answer;
    while (taken.has(id)) id = findingId(answer.rule, id, answer.evidence[0]?.quote ?? "");
    taken.add(id);
    ids.set(answer, id);
  }

  const moved = movedGroups(found, known);
  const identified = new Map<string, Finding>();
  for (const finding of found) {
    const id = isFromModel(finding) ? ids.get(finding) : (moved.get(finding) ?? finding.id);
    if (id !== undefined && !identified.has(id)) identified.set(id, { ...finding, id });
  }
  return [...identified.values()];
}

/** A group under an unknown id is the entry that had one of its names, if this run does not report that entry itself. */
function movedGroups(found: Finding[], known: ReadonlyMap<string, Finding>): Map<Finding, string> {
  const taken = new Set(found.map(({ id }) => id));
  const holders = new Map(
    [...known.values()].flatMap((entry) => memberKeys(entry).map((key) => [key, entry.id] as const)),
  );
  const moved = new Map<Finding, string>();
  for (const finding of found.filter(({ id }) => !known.has(id))) {
    const id = memberKeys(finding)
      .map((key) => holders.get(key))
      .find((holder) => holder && !taken.has(holder));
    if (id === undefined) continue;
    moved.set(finding, id);
    taken.add(id);
  }
  return moved;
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
