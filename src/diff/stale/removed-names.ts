import { alsoAt, quoted } from "../../checks/rule.js";
import { isSetting } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { Finding } from "../../findings/finding.js";
import { spellLike, wordsOf } from "../../names/spelling.js";
import { type ChangedFile, citeLine } from "../change.js";
import { hunkThatRemoves } from "../hunks.js";
import { idsIn, isComment, type Mention, TOKEN } from "./mentions.js";
import { productTexts } from "./product.js";
import { type Facts, mistake } from "./rule.js";

/** A name on a removed line. One that is not declared may be another project's. */
interface Removed {
  file: ChangedFile;
  name: string;
  line: number;
  isDeclared: boolean;
}

/** The change takes a name out of the product's code for good, and a page still gives it. */
export async function removedNames(facts: Facts): Promise<Finding[]> {
  const { members, listings } = facts;
  const gone = new Set(
    members.files.flatMap((file) => [...members.idsOf(file).lost].filter((id) => listings.pagesWith(id).size > 0)),
  );
  for await (const text of productTexts(facts, [...gone])) {
    for (const id of idsIn(text)) gone.delete(id);
    if (gone.size === 0) break;
  }
  const removed = new Map<string, Removed>();
  for (const file of members.files)
    for (const id of [...members.idsOf(file).lost].filter((id) => gone.has(id) && listings.mentionsOf(id).length > 0)) {
      const known = removed.get(id);
      // Of the files that declare it, one that shows its new name says the most.
      if (known?.isDeclared && successorOf(known, facts)) continue;
      const found = (await declarationOf(id, file, facts)) ?? stringsOf(file).find(({ name }) => squash(name) === id);
      if (found && (!known?.isDeclared || (found.isDeclared && successorOf(found, facts)))) removed.set(id, found);
    }
  for (const flag of await lostFlags(facts)) if (!removed.has(squash(flag.name))) removed.set(squash(flag.name), flag);
  return [...removed].flatMap(([id, old]) => {
    const own = listings.mentionsOf(id).filter((mention) => canMean(mention, old, facts));
    const pages = [...groupBy(own, ({ page }) => page).values()];
    return pages.flatMap((onPage) =>
      onPage.some(({ isOfThePast }) => isOfThePast) ? [] : toFinding(onPage, old, facts),
    );
  });
}

async function declarationOf(id: string, file: ChangedFile, { members }: Facts): Promise<Removed | undefined> {
  for (const { set, member } of await members.before(file)) {
    const name = [member.name, ...(member.aliases ?? [])].find((one) => squash(one) === id);
    const isPublic = !member.hidden || member.hidden.includes("deprecated");
    if (name && isPublic && (set.isDeclared || isSetting(member) || wordsOf(name).length > 1))
      return { file, name, line: member.line, isDeclared: true };
  }
  return undefined;
}

/** Flags, keys and variables are often only a string in a call. */
function stringsOf(file: ChangedFile): Removed[] {
  return file.hunks.flatMap(({ oldLine, removed }) =>
    removed.flatMap((text, at) =>
      [...(isComment(text) ? [] : text.matchAll(/["'](-{0,2}[A-Za-z][\w-]*)["']/g))].map(([, name = ""]) => ({
        file,
        name,
        line: oldLine + at,
        isDeclared: false,
      })),
    ),
  );
}

/** A flag's name is gone with its string, although a variable of the same words may stay. */
async function lostFlags(facts: Facts): Promise<Removed[]> {
  const { members, listings } = facts;
  const added = idsIn(members.files.flatMap(({ hunks }) => hunks.flatMap((hunk) => hunk.added)).join("\n"));
  const isFlagOnPage = ({ name }: Removed): boolean =>
    listings.mentionsOf(squash(name)).some((mention) => mention.name === `--${name.replace(/^--/, "")}`);
  let flags = members.files
    .flatMap((file) => stringsOf(file))
    .filter((one) => /\w-\w/.test(one.name) && !added.has(squash(one.name)) && isFlagOnPage(one));
  for await (const text of productTexts(
    facts,
    flags.map(({ name }) => squash(name)),
  ))
    flags = flags.filter(
      ({ name }) => !text.split("\n").some((line) => line.includes(name.replace(/^--/, "")) && !isComment(line)),
    );
  return flags;
}

/** One word is meant only as it is spelled, and a sample's own variable is nobody's option. */
function canMean({ name, page }: Mention, old: Removed, { listings }: Facts): boolean {
  if (wordsOf(old.name).length < 2 && name.replace(/^--/, "") !== old.name.replace(/^--/, "")) return false;
  // A flag that the code spells with its dashes may be one that it passes to another program.
  const isOwnFlag = name === `--${old.name}`;
  if (!old.isDeclared && !isOwnFlag && !(listings.entriesOf(page).has(squash(name)) && wordsOf(name).length > 1))
    return false;
  return !new RegExp(String.raw`\b(const|let|var) +${name}\b`).test(page.text);
}

/** The new name on the one added line that is the removed line with another name. */
function successorOf({ file, name, line }: Removed, { members }: Facts): { name: string; line: number } | undefined {
  const { gained, lost } = members.idsOf(file);
  const { oldLine = 0, newLine = 0, removed = [], added = [] } = hunkThatRemoves(file.hunks, line) ?? {};
  const restOf = (text: string, ids: Set<string>): string =>
    text.replace(TOKEN, (token) => (ids.has(squash(token)) ? "¤" : token)).replace(/\s+/g, "");
  const old = removed[line - oldLine] ?? "";
  const place = old.match(TOKEN)?.findIndex((token) => squash(token) === squash(name)) ?? -1;
  const twins = added.flatMap((text, at) => {
    const other = restOf(text, gained) === restOf(old, lost) && text.match(TOKEN)?.[place];
    return other ? { name: other, line: newLine + at } : [];
  });
  const rivals = removed.filter((text) => restOf(text, lost) === restOf(old, lost));
  return twins.length === 1 && rivals.length === 1 ? twins[0] : undefined;
}

function toFinding(onPage: Mention[], old: Removed, facts: Facts): Finding {
  const [{ name, page, line }, ...rest] = onPage as [Mention, ...Mention[]];
  const { file } = old;
  const successor = successorOf(old, facts);
  const spelled = successor && spellLike(successor.name, [{ code: old.name.replace(/^-+/, ""), page: name }]);
  const to = spelled && spelled.prefix + spelled.name;
  const others = [...new Set(rest.map((other) => other.line))].filter((other) => other !== line);
  const what = to ? `renames ${quoted(name)} to ${quoted(to)}` : `removes ${quoted(name)}`;
  return mistake({
    ...{ rule: "removed-entry", name, page, line },
    message: `This change ${what}, and the page still gives it.${alsoAt(others.map((other) => ({ line: other })))}`,
    cause: successor
      ? citeLine(facts.change, file.path, file.text, successor.line)
      : citeLine(facts.change, file.oldPath, file.oldText, old.line),
    replacement: to ? { from: name, to } : undefined,
  });
}
