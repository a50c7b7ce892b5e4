import { isSetting, type Member } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { nearest } from "../../common/nearest.js";
import { squash } from "../../common/text.js";
import { isShaped } from "../lists/entry.js";
import type { Entry } from "../lists/index.js";
import { idsOf, type Match } from "../match.js";
import { cite } from "../source-index.js";
import { coreOf, lastPart, spellLike } from "../spelling.js";
import { type Facts, type Found, mistake } from "./rule.js";

const RULE = "removed-entry";
const MIN_SHARE_HELD = 0.75;

/** The code declares nearly all of a list's settings, and has the name of another one nowhere. */
export async function removedEntries(facts: Facts): Promise<Found[]> {
  return [...groupBy(facts.matches, ({ list }) => list)].flatMap(([list, matches]) => {
    const match = matches[0] as Match;
    const held = new Set(matches.flatMap(({ entries }) => [...entries.values()]));
    const isOfSettings = [...match.entries.keys()].some(isSetting);
    if (list.form !== "entries" || !isOfSettings || held.size < MIN_SHARE_HELD * list.entries.length) return [];
    const ids = [...idsOf(list)];
    return list.entries.flatMap((entry) => {
      if (held.has(entry) || facts.isUnwanted(match.page, match.set.owner, entry.name)) return [];
      const isInCode = ids.some(([id, other]) => other === entry && facts.code.filesWith(id).length > 0);
      const reason = isInCode ? "is elsewhere in the code" : reasonToKeep(entry, match, facts);
      if (!reason) return [toFinding(entry, match)];
      facts.drop({ rule: RULE, page: match.page.path, name: entry.name, reason });
      return [];
    });
  });
}

function reasonToKeep({ name, isWithdrawn }: Entry, match: Match, { code }: Facts): string | undefined {
  if (isWithdrawn) return "is marked as gone";
  if (match.set.isOpen) return "may be passed on to other code";
  const siblings = [...match.entries.values()];
  if (!isShaped(lastPart(name)) || !siblings.some((sibling) => shapeOf(sibling.name) === shapeOf(name)))
    return "is not written like its siblings";
  if (/^--(help|version)$/.test(name)) return "comes with the parser";
  const { prefix } = spellLike(name, pairsOf(match));
  const own = lastPart(name.startsWith(prefix) ? name.slice(prefix.length) : name).replace(/^--no-/, "");
  return code.filesWith(coreOf(own)).length > 0 || code.hasAnywhere(own) ? "is elsewhere in the repository" : undefined;
}

function shapeOf(name: string): string {
  return `${/^-*/.exec(name)?.[0]} ${name.includes(".")} ${/^-*[A-Z]/.test(name)} ${/[a-z]/.test(name)}`;
}

function pairsOf({ entries }: Match): { code: string; page: string }[] {
  return [...entries].map(([member, entry]) => ({ code: member.name, page: entry.name }));
}

function toFinding(entry: Entry, match: Match): Found {
  const { page, file, set, entries } = match;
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
  return mistake(entry.name, [cite(file, cited.line)], {
    rule: RULE,
    page,
    line: entry.line,
    owner: set.owner,
    message: `The page lists \`${entry.name}\`, which the code does not have.${to ? ` The nearest name is \`${to}\`.` : ""}`,
    ...(to && { replacement: { from: entry.name, to } }),
  });
}
