import type { Member } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { nearest } from "../../common/nearest.js";
import { squash } from "../../common/text.js";
import { ownLine } from "../input.js";
import { isShaped } from "../lists/entry.js";
import type { Entry } from "../lists/index.js";
import { fileOf, idsOf, type Match } from "../match.js";
import { cite } from "../source-index.js";
import { coreOf, lastPart, patternOf, spellLike, wordsOf } from "../spelling.js";
import { declaresSettings } from "./doubts.js";
import { type Facts, type Found, mistake } from "./rule.js";

const RULE = "removed-entry";
const MIN_SHARE_HELD = 0.75;

/** The code declares nearly all of a list's settings, and has the name of another one nowhere. */
export async function removedEntries(facts: Facts): Promise<Found[]> {
  const found: Found[] = [];
  for (const [list, matches] of groupBy(facts.matches, (match) => match.list)) {
    const match = matches[0] as Match;
    const held = new Set(matches.flatMap(({ entries }) => [...entries.values()]));
    if (list.form !== "entries" || !declaresSettings(match) || held.size < MIN_SHARE_HELD * list.entries.length)
      continue;
    const ids = [...idsOf(list)];
    for (const entry of list.entries) {
      if (held.has(entry) || facts.isUnwanted(match.page, match.set.owner, entry.name)) continue;
      const isInCode = ids.some(([id, other]) => other === entry && facts.code.filesWith(id).length > 0);
      const reason = isInCode ? "is elsewhere in the code" : reasonToKeep(entry, match, facts);
      const finding = reason ? undefined : toFinding(entry, match);
      const doubt = finding && !finding.replacement ? await doubtAbout(entry, match, facts) : undefined;
      if (finding) found.push({ ...finding, ...(doubt && { isLead: true }) });
      if (reason ?? doubt)
        facts.drop({ rule: RULE, page: match.page.path, name: entry.name, reason: `${reason ?? doubt}` });
    }
  }
  return found;
}

/** A parser refuses a flag that it does not know, but a key or variable that the code never had may be a dependency's. */
async function doubtAbout({ name, line }: Entry, match: Match, { input }: Facts): Promise<string | undefined> {
  const { page, file } = match;
  const time = name.startsWith("--") ? undefined : await input.editedAt?.(page.path, ownLine(page, line));
  const had = time === undefined ? undefined : await file.tree.hadAt?.(patternOf(ownPart(name, match)), time);
  return had === false ? "was not in the code when it was listed either" : undefined;
}

/** Without what the page puts before all names of the list. */
function ownPart(name: string, match: Match): string {
  const { prefix } = spellLike(name, pairsOf(match));
  return lastPart(name.startsWith(prefix) ? name.slice(prefix.length) : name).replace(/^--no-/, "");
}

function reasonToKeep({ name, isWithdrawn }: Entry, match: Match, { code }: Facts): string | undefined {
  if (isWithdrawn) return "is marked as gone";
  if (match.set.isOpen) return "may be passed on to other code";
  const siblings = [...match.entries.values()];
  if (!isShaped(lastPart(name)) || !siblings.some((sibling) => shapeOf(sibling.name) === shapeOf(name)))
    return "is not written like its siblings";
  if (/^--(help|version)$/.test(name)) return "comes with the parser";
  if (/^[A-Z\d_]+$/.test(name) && !siblings.some((sibling) => wordsOf(sibling.name)[0] === wordsOf(name)[0]))
    return "may be read by a dependency";
  const own = ownPart(name, match);
  const last = `"${name.split("_").at(-1)}"`;
  if (/^[A-Z\d_]+$/.test(name) && code.files.some(({ text }) => text.includes(last)))
    return "may be put together from parts";
  return code.filesWith(coreOf(own)).length > 0 || code.hasAnywhere(own) ? "is elsewhere in the repository" : undefined;
}

function shapeOf(name: string): string {
  return `${/^-*/.exec(name)?.[0]} ${name.includes(".")} ${/^-*[A-Z]/.test(name)} ${/[a-z]/.test(name)}`;
}

function pairsOf({ entries }: Match): { code: string; page: string }[] {
  return [...entries].map(([member, entry]) => ({ code: member.name, page: entry.name }));
}

function toFinding(entry: Entry, match: Match): Found {
  const { page, set, entries } = match;
  const unlisted = new Map(
    set.members
      .filter((member) => !entries.has(member) && !member.hidden)
      .map((member) => {
        const { prefix, name } = spellLike(member.name, pairsOf(match));
        return [prefix + name, member];
      }),
  );
  const holdsName = (name: string): boolean => squash(name).includes(squash(entry.name));
  const to = nearest(entry.name, unlisted.keys()) ?? [...unlisted.keys()].find(holdsName);
  const cited = (to && unlisted.get(to)) || ([...entries.keys()][0] as Member);
  return mistake(entry.name, [cite(fileOf(cited, match), cited.line)], {
    rule: RULE,
    page,
    line: entry.line,
    owner: set.owner,
    message: `The page lists \`${entry.name}\`, which the code does not have.${to ? ` The nearest name is \`${to}\`.` : ""}`,
    ...(to && { replacement: { from: entry.name, to } }),
  });
}
