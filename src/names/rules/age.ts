import type { Member } from "../../code/sets/index.js";
import { type Comparison, ownLine } from "../input.js";
import { fileOf, type Match } from "../match.js";
import { patternOf } from "../spelling.js";

/** Whether a member came after its list. Undefined without history. */
export type Age = "newer" | "older" | undefined;

/**
 * A list dates from when half of its entries stood. For what is not declared as a setting, it dates from its last edit:
 * such a member is as often left out on purpose.
 */
export async function ageOf(member: Member, match: Match, isSetting: boolean, { editedAt }: Comparison): Promise<Age> {
  const { page, entries } = match;
  const { tree, path } = fileOf(member, match);
  const edits = await Promise.all([...entries.values()].map(({ line }) => editedAt?.(page.path, ownLine(page, line))));
  const latestFirst = edits.filter((time) => time !== undefined).sort((a, b) => b - a);
  const time = latestFirst[isSetting ? (edits.length - 1) >> 1 : 0];
  if (time === undefined || !tree.readAt) return undefined;
  const [pattern, before] = [patternOf(member.name), await tree.readAt(path, time)];
  // The file may only have moved.
  const wasThere = before === undefined ? (await tree.hadAt?.(pattern, time)) !== false : pattern.test(before);
  return wasThere ? "older" : "newer";
}
