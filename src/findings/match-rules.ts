import { groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { Entry } from "./entry.js";
import type { Finding } from "./finding.js";
import { memberKeys } from "./identity.js";
import type { Resolution } from "./resolution.js";

type Known = Finding & Partial<Pick<Entry, "status" | "history">>;

/** The entries that a run would close, by id. */
export type Closing = ReadonlyMap<string, Resolution>;

/** A finding and an entry that share one of these keys are the same. */
type Sign = (finding: Finding) => string[];

const byId: Sign = ({ id }) => [id];
const bySubject: Sign = ({ rule, subject }) => (subject ? [JSON.stringify([rule, subject])] : []);
const byWords: Sign = ({ rule, message, names, owner }) => [
  JSON.stringify([rule, message]),
  ...(names.length > 0 ? [JSON.stringify([rule, owner, names.map(squash).sort()])] : []),
];
const inItsFile =
  (sign: Sign): Sign =>
  (finding) =>
    sign(finding).map((key) => `${finding.repo}:${finding.path}:${key}`);

/**
 * Pairs rules' findings with entries, one to one. An id is made from a finding's path, so after a rename other signs
 * must tell.
 */
export function pairRuleFindings(found: Finding[], known: Known[], closing: Closing): Map<Finding, string> {
  const ids = new Map<Finding, string>();
  const free = new Set(
    known.toSorted((a, b) => Number(a.status === "resolved") - Number(b.status === "resolved") || a.line - b.line),
  );
  const pair = (sign: Sign, isEligible = (_: Known): boolean => true): void => {
    if (ids.size === found.length) return;
    const keyed = [...free].filter(isEligible).flatMap((entry) => sign(entry).map((key) => ({ key, entry })));
    const holders = groupBy(keyed, ({ key }) => key);
    for (const finding of found.filter((each) => !ids.has(each))) {
      const match = sign(finding)
        .flatMap((key) => holders.get(key) ?? [])
        .find(({ entry }) => free.has(entry));
      if (match === undefined) continue;
      ids.set(finding, match.entry.id);
      free.delete(match.entry);
    }
  };
  const hasNoSubject = ({ subject }: Known): boolean => subject === undefined;
  const hasMoved = ({ history }: Known): boolean => history?.some(({ event }) => event === "moved") ?? false;
  pair(inItsFile(bySubject));
  pair(inItsFile(byId));
  pair(inItsFile(memberKeys));
  pair(inItsFile(byWords), (entry) => hasNoSubject(entry) && (hasMoved(entry) || closing.has(entry.id)));
  pair(byId, hasNoSubject);
  pair(memberKeys);
  // A fault that leaves one file as it turns up in another has moved, whether or not git saw a rename.
  // One of a whole page, such as being an orphan, moves only with that page.
  pair(
    (finding) => bySubject(finding).map((key) => key + finding.message),
    ({ id, subject }) => (subject?.[0] ? closing.has(id) : closing.get(id)?.outcome === "retired"),
  );
  return ids;
}
