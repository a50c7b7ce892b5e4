import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { Finding } from "../../findings/finding.js";
import { findingId } from "../../findings/identity.js";
import type { NameGroup, Snapshot } from "../../names/index.js";
import { isShaped } from "../../names/lists/entry.js";
import { MIN_ENTRIES } from "../../names/lists/index.js";
import { narrowGroup } from "../../names/name-group.js";
import { coreOf, idOf } from "../../names/spelling.js";
import { withoutOwnFiles } from "../../workspace/own-files.js";
import type { ChangedFile } from "../change.js";
import type { Page } from "../docs.js";
import { hunkThatAdds } from "../hunks.js";
import { type Revision, textAt } from "../revision.js";
import { idsIn } from "./mentions.js";
import { neighboursOf, rowsOn } from "./rows.js";
import { type Facts, isOnEditedPage } from "./rule.js";

interface Found {
  page: Page;
  group: NameGroup;
}

/**
 * What the rules that compare lists with code report of the changed names, and did not before. Comparing with all the
 * code is slow, so the changed files alone are tried first.
 */
export async function changedLists(facts: Facts): Promise<Finding[]> {
  const { change, docs, members } = facts;
  const concerned = new Map(members.files.map((file) => [file, pagesConcerned(file, facts)]));
  const paths = [...concerned].flatMap(([file, pages]) => (pages.length > 0 ? file.path : []));
  const isCaused = causeTest(facts);
  const likely = await compare(facts, [{ ...change.after, paths }], [...new Set([...concerned.values()].flat())]);
  const pages = [...new Set(likely.filter(isCaused).map(({ page }) => page))];
  const others = [...docs.pages.filter((page) => !pages.includes(page)), ...docs.otherPages];
  const after = (await compare(facts, [change.after, ...docs.others], pages, others)).filter(isCaused);
  if (after.length === 0) return [];
  const before = await compare(facts, [change.before, ...docs.others], pages, others);
  const keyOf = ({ rule }: NameGroup, name: string): string => `${rule} ${squash(name)}`;
  const known = new Set(before.flatMap(({ group }) => group.names.map((name) => keyOf(group, name))));
  return after.flatMap(({ page, group }) => {
    const fresh = group.names.filter(
      (name) => !known.has(keyOf(group, name)) && isCaused({ page, group: narrowGroup(group, [name]) }),
    );
    if (fresh.length === 0) return [];
    const { rule, severity, tier, message, line, names, owner, evidence, replacement } = narrowGroup(group, fresh);
    const place = { repo: page.repo, path: page.path, line };
    const id = findingId(rule, page.repo, page.path, ...names);
    return {
      id,
      rule,
      severity,
      tier,
      origin: "rule" as const,
      message,
      ...place,
      names,
      owner,
      evidence,
      replacement,
    };
  });
}

/** The pages that give a name which the file loses, or that list the neighbours of one which it gains. */
function pagesConcerned(file: ChangedFile, facts: Facts): Page[] {
  const { members, listings } = facts;
  const { lost } = members.idsOf(file);
  const gained = new Set([...members.idsOf(file).gained].filter((id) => !isOnEditedPage(id, facts)));
  const lines = file.text.split("\n");
  const added =
    file.status === "added" ? [] : file.hunks.flatMap(({ newLine, added }) => added.map((_, at) => newLine + at));
  const withSiblings = added.flatMap((line) => {
    const own = [...idsIn(lines[line - 1] ?? "")];
    if (!own.some((id) => gained.has(id))) return [];
    const rows = rowsOn(lines, line).filter(({ id }) => gained.has(id));
    const families = [own, ...rows.map((row) => neighboursOf(row, lines).map(({ id }) => id))];
    return families.flatMap((ids) => {
      const counts = groupBy(
        ids.flatMap((id) => [...listings.pagesWith(id)]),
        (page) => page,
      );
      const isListing = (page: Page): boolean =>
        ids.filter((id) => listings.entriesOf(page).has(id)).length >= MIN_ENTRIES;
      return [...counts].flatMap(([page, { length }]) => (length >= MIN_ENTRIES && isListing(page) ? page : []));
    });
  });
  const withLost = [...lost].flatMap((id) =>
    listings.mentionsOf(id).flatMap(({ page, name }) => (isShaped(name) ? page : [])),
  );
  return [...withSiblings, ...withLost];
}

function causeTest({ change, members }: Facts): (found: Found) => boolean {
  const lost = new Set(members.files.flatMap((file) => [...members.idsOf(file).lost]));
  const isAdded = ({ repo, path, line }: NameGroup["evidence"][number]): boolean =>
    repo === change.after.name && members.files.some((file) => file.path === path && hunkThatAdds(file.hunks, line));
  return ({ group: { isLead, tier, rule, names, evidence } }) =>
    !isLead &&
    tier !== "note" &&
    (tier === "list" || rule === "wrong-default"
      ? evidence.some(isAdded)
      : names.some((name) => [squash(name), idOf(name), coreOf(name)].some((id) => lost.has(id))));
}

async function compare(
  { workspace, change, members }: Facts,
  trees: Revision[],
  pages: Page[],
  otherPages: Page[] = [],
): Promise<Found[]> {
  if (pages.length === 0) return [];
  const { compareDocs } = await import("../../names/index.js");
  const snapshotOf = (revision: Revision): Snapshot => ({
    name: revision.name,
    paths: withoutOwnFiles(workspace, revision.root, revision.paths),
    read: (path) => textAt(revision, path),
    // Whatever the change adds is newer than any list.
    readAt: async (path) => textAt(revision.name === change.before.name ? change.before : revision, path),
  });
  const { groups } = await compareDocs({
    ...{ pages, otherPages, trees: trees.map(snapshotOf) },
    ignoredNames: workspace.config.ignore.names,
    editedAt: async () => 0,
    setsOf: (path, text) => members.setsOf(path, text),
  });
  return pages.flatMap((page, index) => (groups[index] ?? []).map((group) => ({ page, group })));
}
