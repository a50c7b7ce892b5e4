import { isSetting, type Member } from "../../code/sets/index.js";
import { squash } from "../../common/text.js";
import type { Comparison } from "../input.js";
import type { Match } from "../match.js";
import type { SourceIndex } from "../source-index.js";

/** Names that a language's conventions or a callback's shape dictate. */
const BOILERPLATE =
  /^(help|version|new|default|init|main|build|builder|clone|copy|dup|fmt|from|into|of|valueof|string|tostring|tos|toh|tohash|todict|fromdict|tojson|fromjson|inspect|equals|hashcode|hash|len|iter|iterator|getenumerator|dispose(async)?|then|catch|finally|(un)?marshal\w*|(de)?serialize|modelconfig|options|opts|config|params|args|kwargs|callback|cb|done|ctx|self|this|exports|prototype|unknown|unspecified|none|other|schema|.)$/;
/** Variables that the system or a CI service sets. */
const AMBIENT =
  /^(HOME|PATH|PATHEXT|PWD|USER(NAME|PROFILE)?|SHELL|COMSPEC|TERM(_\w+)?|LANG|LC_\w+|TZ|TE?MP(DIR)?|(LOCAL)?APPDATA|XDG_\w+|CI(_\w+)?|RUNNER_\w+|NODE_\w+|OUT_DIR|CARGO_\w+|GITHUB_(?!TOKEN)\w+|GITLAB_CI)$/;
const FOR_INSIDERS =
  /^-*_|(^|[-_.])(internal|private|tests?|testing|unsafe|unstable)([-_.]|$)|^internal[A-Z]|Internal\b/i;
const ENTRY_POINT = /(^|\/)(__init__\.py|index\.[cm]?[jt]s|lib\.rs)$/;

/** Why a member is not one that its `listed` siblings promise, as the end of a sentence that starts with its name. */
export function reasonToLeaveOut(
  member: Member,
  listed: Member[],
  match: Match,
  code: SourceIndex,
): string | undefined {
  const { name, kind, traits = [] } = member;
  if (member.hidden) return member.hidden;
  if (BOILERPLATE.test(squash(name)) || AMBIENT.test(name)) return "is one that every program has";
  if (FOR_INSIDERS.test(name)) return "is named as internal";
  if (!listed.some((sibling) => sibling.kind === kind)) return `is a ${kind}, and the list has none`;
  const lacked = listed[0]?.traits?.find(
    (trait) => !traits.includes(trait) && listed.every((each) => each.traits?.includes(trait)),
  );
  if (lacked) return `differs from its listed siblings, which are all ${lacked}`;
  const prefix = /^[A-Z\d]+_/.exec(listed[0]?.name ?? "")?.[0] ?? "";
  if (!name.startsWith(prefix) && listed.every((each) => each.name.startsWith(prefix)))
    return `lacks its siblings' prefix ${prefix}`;
  const twin = match.twins
    .flatMap(({ set }) => set.members)
    .find((other) => squash(other.name) === squash(name) && /^is (dep|hid)/.test(other.hidden ?? ""));
  if (twin) return twin.hidden;
  return match.set.owner === "" && !isSetting(member) && isLeftUnexported(member, listed, match, code)
    ? "is not exported with its siblings"
    : undefined;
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
  if (missing > listed || unlisted > 2 * listed) return "is in a set of which the page lists only a few";
  const isSettings = set.isDeclared && [...entries.keys()].some(isSetting);
  if (!isSettings && missing * 2 > listed) return "is in a set of which the page lists only a part";
  return undefined;
}

/** Whether the code had the list's entries but not the member when the list was last edited. */
export async function isNewerThanList(
  member: Member,
  { page, list, file, set, entries }: Match,
  input: Comparison,
): Promise<boolean> {
  if (!set.isDeclared || list.form !== "entries" || !file.tree.readAt) return false;
  const lines = list.entries.map(({ line }) => page.pageLines?.[line - 1] ?? line);
  const time = await input.editedAt?.(page.path, Math.min(...lines), Math.max(...lines));
  const before = time === undefined ? undefined : await file.tree.readAt(file.path, time);
  if (before === undefined) return false;
  const text = squash(before);
  const wasThere = ({ name }: Member): boolean => text.includes(squash(name));
  const older = set.members.filter((each) => !each.hidden && wasThere(each));
  return !wasThere(member) && older.filter((each) => entries.has(each)).length * 2 >= older.length;
}
