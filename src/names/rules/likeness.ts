import { isSetting, type Member } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { type Comparison, ownLine } from "../input.js";
import { MIN_ENTRIES } from "../lists/index.js";
import { fileOf, isNamed, isSpelledAlike, type Match } from "../match.js";
import type { SourceIndex } from "../source-index.js";
import { coreOf, patternOf, wordsOf } from "../spelling.js";

/** Names that a language's conventions or a callback's shape dictate. */
const BOILERPLATE =
  /^(help|version|new|default|init|main|build|builder|clone|copy|dup|fmt|from|into|of|valueof|string|tostring|tos|toh|tohash|todict|fromdict|tojson|fromjson|inspect|equals|hashcode|hash|len|iter|iterator|getenumerator|dispose(async)?|then|catch|finally|(un)?marshal\w*|(de)?serialize|modelconfig|options|opts|config|params|args|kwargs|callback|cb|done|ctx|self|this|exports|prototype|unknown|unspecified|none|other|schema|.)$/;
/** Variables that the system or a CI service sets. */
const AMBIENT =
  /^(HOME|PATH|PATHEXT|PWD|USER(NAME|PROFILE)?|SHELL|COMSPEC|TERM(_\w+)?|LANG|LC_\w+|TZ|TE?MP(DIR)?|(LOCAL)?APPDATA|XDG_\w+|CI(_\w+)?|RUNNER_\w+|NODE_\w+|OUT_DIR|CARGO_\w+|GITHUB_(?!TOKEN)\w+|GITLAB_CI)$/;
const FOR_INSIDERS = /^-*_|(^|[-_.])(internal|private|tests?|testing)([-_.]|$)|^internal[A-Z]|Internal\b/i;
const NEARLY_ALL = 0.9;
const PUBLIC_OBJECT = /^exports$|default/i;
const ENTRY_POINT = /(^|\/)(__init__\.py|index\.[cm]?[jt]s|lib\.rs)$/;

/** Why a member is not one that its `listed` siblings promise, as the end of a sentence that starts with its name. */
export function reasonToLeaveOut(
  member: Member,
  listed: Member[],
  match: Match,
  code: SourceIndex,
): string | undefined {
  const { name, kind } = member;
  if (member.hidden) return member.hidden;
  if (BOILERPLATE.test(squash(name)) || AMBIENT.test(name)) return "is one that every program has";
  if (FOR_INSIDERS.test(name) || (kind === "type" && /^(Base|Abstract)/.test(name))) return "is named as internal";
  const kin = listed.filter((sibling) => sibling.kind === kind).length;
  if (kin < 3 && kin * 4 < listed.length) return `is a ${kind}, unlike its listed siblings`;
  if (!match.set.isDeclared && !listed.some((sibling) => caseOf(sibling.name) === caseOf(name)))
    return "is not spelled like its siblings";
  const marksOf = (each: Member): string[] => {
    const words = listed.length >= MIN_ENTRIES ? wordsOf(each.name) : [];
    return [...(each.traits ?? []), `named "${words[0]}…"`, `named "…${words.at(-1)}"`];
  };
  const own = marksOf(member);
  for (const [mark, { length }] of groupBy(listed.flatMap(marksOf), (each) => each))
    if (!own.includes(mark) && length >= NEARLY_ALL * listed.length)
      return `differs from its listed siblings, which are ${mark}`;
  const twin = match.twins
    .flatMap(({ set }) => set.members)
    .find((other) => squash(other.name) === squash(name) && /^is (dep|hid)/.test(other.hidden ?? ""));
  if (twin) return twin.hidden;
  return match.set.owner === "" && !isSetting(member) && isLeftUnexported(member, listed, match, code)
    ? "is not exported with its siblings"
    : undefined;
}

function caseOf(name: string): string {
  return `${/[a-z]/.test(name)} ${/^-*[A-Z]/.test(name)} `;
}

function isLeftUnexported(member: Member, listed: Member[], { file }: Match, code: SourceIndex): boolean {
  const entries = code.files.filter((other) => other !== file && ENTRY_POINT.test(other.path));
  const isExported = ({ name }: Member): boolean => entries.some(({ text }) => text.includes(name));
  return listed.every(isExported) && !isExported(member);
}

interface Counts {
  listed: number;
  /** The members like them that no list has. */
  unlisted: number;
  /** Those of the unlisted that the docs never mention. */
  missing: number;
}

/** Why the lists of a set may not be meant as whole. What they lack is then only a lead. */
export function doubtAbout(matches: Match[], { listed, unlisted, missing }: Counts): string | undefined {
  const [{ set, entries }] = matches as [Match];
  const [members, isSettings] = [[...entries.keys()], declaresSettings(matches[0] as Match)];
  if (!matches.some(isSpelledAlike)) return "is spelled one way in the code and another on the page";
  if (!set.isDeclared && members.some(({ kind }) => kind === "field") && !PUBLIC_OBJECT.test(set.owner))
    return "is in an object that nothing declares";
  const isSample = matches.every((match) => match.list.form === "sample" && !isNamed(match));
  if (!isSettings && isSample) return "is only missing from a sample";
  if (missing > listed || unlisted > 2 * listed) return "is in a set of which the page lists only a few";

  if ((!isSettings || isSample) && missing > Math.max(2, listed / 2))
    return "is in a set of which the page lists only a part";
  return undefined;
}

/** Why one member may not belong in a list that is otherwise whole. */
export function doubtAboutMember({ name }: Member, { entries, twins }: Match): string | undefined {
  const id = coreOf(name);
  const isWithout = (twin: Match): boolean =>
    !/default/i.test(twin.set.owner) &&
    twin.entries.size >= Math.max(entries.size, MIN_ENTRIES + 1, NEARLY_ALL * twin.set.members.length) &&
    !twin.set.members.some((other) => [other.name, ...(other.aliases ?? [])].some((each) => coreOf(each) === id));
  const twin = twins.find(isWithout);
  return twin && `is absent from ${twin.file.path}, which has just its listed siblings`;
}

/** Against the newest entry of a list. Undefined without history. */
export type Age = "newer" | "older" | undefined;

export async function ageOf(member: Member, match: Match, input: Comparison): Promise<Age> {
  const { page, entries } = match;
  const { tree, path } = fileOf(member, match);
  const time = await input.editedAt?.(
    page.path,
    [...entries.values()].map(({ line }) => ownLine(page, line)),
  );
  if (time === undefined || !tree.readAt) return undefined;
  const before = await tree.readAt(path, time);
  // The file may only have moved.
  return before === undefined || patternOf(member.name).test(before) ? "older" : "newer";
}

export function declaresSettings({ set, entries }: Match): boolean {
  return set.isDeclared && [...entries.keys()].some(isSetting);
}
