import { quoted } from "../../checks/rule.js";
import { remarksAt } from "../../code/sets/withdrawal.js";
import { groupBy } from "../../common/collections.js";
import type { Finding } from "../../findings/finding.js";
import { findingId } from "../../findings/identity.js";
import { MIN_ENTRIES } from "../../names/lists/index.js";
import { coreOf, spellLike } from "../../names/spelling.js";
import { type ChangedFile, citeLine } from "../change.js";
import type { Page } from "../docs.js";
import type { Listing } from "./listings.js";
import { idsIn, mentionsOf } from "./mentions.js";
import { productTexts } from "./product.js";
import { neighboursOf, type Row, rowsOn } from "./rows.js";
import { type Facts, isOnEditedPage, mistake } from "./rule.js";

const FOR_INSIDERS = /internal|private|hidden|deprecated|undocumented|nodoc|\btest(s|ing)?\b|"-"|\bskip\b/i;
const LOCAL = /^\s+(?:(?:let|var|const) +(?:mut +)?(\w+)|(\w+) *:=)/;

interface Gap {
  file: ChangedFile;
  row: Row;
  listing: Listing;
}

/** The change adds a line among like lines whose names a page lists, and documents its name nowhere. */
export async function addedRows(facts: Facts): Promise<Finding[]> {
  const { change, docs, members, listings } = facts;
  const gaps = new Map<string, Gap>();
  const removed = idsIn(members.files.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.removed)).join("\n"));
  for (const file of members.files.filter(({ status }) => status !== "added")) {
    const { gained } = members.idsOf(file);
    const isOpen = (id: string): boolean =>
      gained.has(id) && !removed.has(id) && !gaps.has(id) && !isOnEditedPage(id, facts);
    const lines = file.text.split("\n");
    for (const line of file.hunks.flatMap(({ newLine, added }) => added.map((_, at) => newLine + at)))
      for (const row of rowsOn(lines, line).filter(({ id }) => isOpen(id))) {
        const [listing] = [
          ...listings.of(neighboursOf(row, lines, (id) => !gained.has(id))),
          ...listingsOfVariable(row, lines, facts),
        ];
        if (!listing || listings.pagesWith(row.id).has(listing.page)) continue;
        const isHidden = (await members.after(file)).some(({ member }) => member.line === line && member.hidden);
        const isLocal = LOCAL.exec(lines[line - 1] ?? "")?.includes(row.name);
        if (!isHidden && !isLocal && !FOR_INSIDERS.test(`${lines[line - 1]} ${remarksAt(lines, line)}`))
          gaps.set(row.id, { file, row, listing });
        // A line may spell its name twice, as a field and as a key.
        break;
      }
  }
  // The docs of another repository, or in another format, may have come first.
  const elsewhere = [...docs.pages.filter(({ repo }) => repo !== change.after.name), ...docs.otherPages];
  const mentioned = mentionsOf(elsewhere, new Set(gaps.keys()));
  // `FooConfig` and `getFoo` come with `foo`.
  const isDerived = ({ id, name }: Row): boolean =>
    [coreOf(name), id.replace(/(config|options?|flag)$/, "")].some((other) => other !== id && gaps.has(other));
  const left = [...gaps.values()].filter(({ row }) => !mentioned.has(row.id) && !isDerived(row));
  return [...groupBy(left, ({ listing }) => listing.page)].map(([page, onPage]) => lackOf(page, onPage, facts));
}

/** Variables are read all over the code, so their neighbours are those with the same prefix. */
function listingsOfVariable(row: Row, lines: string[], { listings }: Facts): Listing[] {
  const prefix = /^[A-Z\d]{2,}_(?=[A-Z\d_]+$)/.exec(row.name)?.[0];
  const isRead = new RegExp(`env\\w*(\\W{1,3}\\w+)?\\W{1,3}${row.name}\\b`, "i").test(lines[row.line - 1] ?? "");
  return prefix && isRead && !/\b(set|put)_?(env|var)/i.test(lines[row.line - 1] ?? "")
    ? listings.withPrefix(prefix)
    : [];
}

function lackOf(page: Page, gaps: Gap[], { change }: Facts): Finding {
  const names = gaps.map(({ row, listing }) => {
    const pairs = listing.siblings.map((one) => ({ code: one.row.name, page: one.entry.name }));
    const { prefix, name } = spellLike(row.name, pairs);
    return prefix + name;
  });
  const beside = gaps[0]?.listing.siblings[0]?.entry;
  const added = `${names.map(quoted).join(", ")} beside ${quoted(beside?.name ?? "")}`;
  return {
    id: findingId("undocumented-name", page.repo, page.path, ...names),
    ...{ rule: "undocumented-name", severity: "medium", tier: "list", origin: "rule", names },
    message: `This change adds ${added}, and the page's list lacks ${names.length > 1 ? "them" : "it"}.`,
    ...{ repo: page.repo, path: page.path, line: beside?.line ?? 1 },
    evidence: gaps.map(({ file, row }) => citeLine(change, file.path, file.text, row.line)),
  };
}

/**
 * The change takes a line from among like lines whose names a page lists, and the page still lists its name too.
 * The word may live on elsewhere in the code, but not among those neighbours.
 */
export async function removedRows(facts: Facts): Promise<Finding[]> {
  const { change, members, listings } = facts;
  // A name that is kept only to warn of it has left the list all the same.
  const additions = members.files.flatMap(({ hunks }) => hunks.map((hunk) => hunk.added.join("\n")));
  const added = idsIn(additions.filter((text) => !/deprecat/i.test(text)).join("\n"));
  const deprecated = idsIn(additions.join("\n"));
  const findings: Finding[] = [];
  for (const file of members.files) {
    const lines = file.oldText.split("\n");
    const rows = file.hunks.flatMap(({ oldLine, removed }) => removed.flatMap((_, at) => rowsOn(lines, oldLine + at)));
    for (const row of rows.filter(({ id }) => !added.has(id) && listings.pagesWith(id).size > 0)) {
      const stale = listings.of(neighboursOf(row, lines)).filter(({ entries }) => entries.has(row.id));
      if (stale.length === 0 || (await isStillListed(row, stale, facts))) continue;
      const past = listings.mentionsOf(row.id).flatMap(({ page, isOfThePast }) => (isOfThePast ? page : []));
      for (const { page, entries } of stale.filter(({ page }) => !past.includes(page))) {
        const { name = "", line = 1 } = entries.get(row.id) ?? {};
        const message = `This change ${deprecated.has(row.id) ? "deprecates" : "removes"} ${quoted(name)}, and the page still lists it.`;
        const cause = citeLine(change, file.oldPath, file.oldText, row.line);
        findings.push(mistake({ rule: "removed-entry", name, page, line, message, cause }));
      }
    }
  }
  return findings;
}

async function isStillListed({ id }: Row, stale: Listing[], facts: Facts): Promise<boolean> {
  const isListed = (other: Row): boolean => stale.some(({ entries }) => entries.has(other.id));
  for await (const text of productTexts(facts, [id])) {
    const lines = text.split("\n");
    const rows = lines.flatMap((line, at) => (idsIn(line).has(id) ? rowsOn(lines, at + 1) : []));
    if (rows.some((row) => row.id === id && neighboursOf(row, lines).filter(isListed).length >= MIN_ENTRIES))
      return true;
  }
  return false;
}
