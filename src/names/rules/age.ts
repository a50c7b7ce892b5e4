import { isChoice, type Member } from "../../code/sets/index.js";
import { type Comparison, ownLine } from "../input.js";
import { fileOf, type Match } from "../match.js";
import { lastPart, patternOf, wordsOf } from "../spelling.js";

const ADDS = /\b(add|feat|support|allow|expose|introduc|implement|new)/i;

/** Whether a member came after its list. Undefined without history. */
export type Age = "newer" | "older" | undefined;

/** A list dates from when half of its entries stood. */
export async function ageOf(member: Member, match: Match, { editedAt }: Comparison): Promise<Age> {
  const { page, entries } = match;
  const { tree, path } = fileOf(member, match);
  const edits = await Promise.all([...entries.values()].map(({ line }) => editedAt?.(page.path, ownLine(page, line))));
  const time = edits.filter((each) => each !== undefined).sort((a, b) => b - a)[(edits.length - 1) >> 1];
  if (time === undefined || !tree.readAt) return undefined;
  const [pattern, before] = [patternOf(member.name), await tree.readAt(path, time)];
  // The file may only have moved.
  const wasThere = before === undefined ? (await tree.hadAt?.(pattern, time)) !== false : pattern.test(before);
  return wasThere ? "older" : "newer";
}

/** What a list has always lacked was as often left out on purpose, and so is much of what joins a class or a module. */
export async function doubtAboutAge(
  member: Member,
  match: Match,
  age: Age,
  isDeclared: boolean,
): Promise<string | undefined> {
  if (age === "older") return "was there when the list was written, and was passed over";
  // A program reads many variables that are not for its users to set.
  if (age === undefined || (isDeclared && isChoice(member) && member.kind !== "env")) return undefined;
  return (await wasIntroduced(member, match)) === false ? "is new, but no commit says that it adds it" : undefined;
}

/** Whether a commit says that it adds the member, as its authors do of what is for users. Undefined without a log. */
export async function wasIntroduced(member: Member, match: Match): Promise<boolean | undefined> {
  const words = wordsOf(lastPart(member.name));
  // One word is a name only where it is set apart.
  const name =
    words.length > 1 ? `(?<![a-z])${words.join("[-_. ]?")}(?![a-z])` : `(?:[\x60'"]|--)${words[0]}(?![\\w-])`;
  const naming = new RegExp(name, "i");
  return (await fileOf(member, match).tree.subjects?.())?.some((subject) => naming.test(subject) && ADDS.test(subject));
}
