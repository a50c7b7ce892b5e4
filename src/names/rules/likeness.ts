import { isData, isSetting, type Member } from "../../code/sets/index.js";
import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import { MIN_ENTRIES } from "../lists/index.js";
import type { Match } from "../match.js";
import type { SourceIndex } from "../source-index.js";
import { wordsOf } from "../spelling.js";

/** Names that a language's conventions or a callback's shape dictate. */
const BOILERPLATE =
  /^(help|version|new|default|init|main|build|builder|clone|copy|dup|fmt|from|into|of|valueof|string|tostring|tos|toh|tohash|todict|fromdict|tojson|fromjson|inspect|equals|hashcode|hash|len|iter|iterator|getenumerator|dispose(async)?|then|catch|finally|(un)?marshal\w*|(de)?serialize|modelconfig|options|opts|config|params|args|kwargs|callback|cb|done|ctx|self|this|exports|prototype|unknown|unspecified|none|other|schema|.)$/;
/** Variables that the system or a CI service sets. */
const AMBIENT =
  /^(HOME|PATH|PATHEXT|PWD|USER(NAME|PROFILE)?|SHELL|COMSPEC|TERM(_\w+)?|LANG|LC_\w+|TZ|TE?MP(DIR)?|(LOCAL)?APPDATA|XDG_\w+|CI(_\w+)?|RUNNER_\w+|NODE_\w+|OUT_DIR|CARGO_\w+|GITHUB_(?!TOKEN)\w+|GITLAB_CI)$/;
const FOR_INSIDERS =
  /^-*(_|private(?!.?(key|token))|tests?[-_.])|(^|[-_.])(internal|testing|test.suite)([-_.]|$)|for[-_]?tests?$|^internal[A-Z]|Internal\b/i;

const ENTRY_POINT = /(^|\/)(__init__\.py|index\.[cm]?[jt]s|lib\.rs)$/;

export const NEARLY_ALL = 0.9;

/** Why a member is not one that a list promises, as the end of a sentence that starts with its name. */
type Objection = (member: Member, match: Match) => string | undefined;

/** A list promises the members that are declared and named like those that it has. */
export function objectionFor(listed: Member[], code: SourceIndex): Objection {
  const marksOf = ({ name, traits = [] }: Member): string[] => {
    const words = listed.length >= MIN_ENTRIES ? wordsOf(name) : [];
    return [...traits, `named "${words[0]}…"`, `named "…${words.at(-1)}"`];
  };
  const marks = [...groupBy(listed.flatMap(marksOf), (mark) => mark)];
  const common = marks.flatMap(([mark, { length }]) => (length >= NEARLY_ALL * listed.length ? mark : []));
  const kinds = groupBy(listed, ({ kind }) => kind);
  const hasInsiders = listed.some(({ name }) => FOR_INSIDERS.test(name));
  const isAmbient = listed.every(({ name }) => AMBIENT.test(name));
  const isRead = ({ name }: Member): boolean =>
    code.files.some(({ path, text }) => !isData(path) && text.includes(name));
  const cases = new Set(listed.map(({ name }) => caseOf(name)));

  return (member, match) => {
    const { name, kind } = member;
    // A page may list the variables that the program sets for its hooks.
    const isAsListed =
      kind === "env" && listed.filter(({ hidden }) => hidden === member.hidden).length * 2 > listed.length;
    if (member.hidden && !isAsListed) return member.hidden;
    if (/experimental|unstable/i.test(match.set.owner)) return "is experimental";
    if (BOILERPLATE.test(squash(name)) || (AMBIENT.test(name) && !isAmbient)) return "is one that every program has";
    if ((FOR_INSIDERS.test(name) && !hasInsiders) || (kind === "type" && /^(Base|Abstract)/.test(name)))
      return "is named as internal";
    const kin = kinds.get(kind)?.length ?? 0;
    if (kin < MIN_ENTRIES && kin * 4 < listed.length) return `is a ${kind}, unlike its listed siblings`;
    if (!match.set.isDeclared && !cases.has(caseOf(name))) return "is not spelled like its siblings";
    const lacked = common.find((mark) => !marksOf(member).includes(mark));
    if (lacked) return `differs from its listed siblings, which are ${lacked}`;
    if (isData(match.file.path) && !isRead(member) && listed.slice(0, 5).every(isRead))
      return "is in a schema, but unlike its siblings not in the code";
    const isUnexported = match.set.owner === "" && !isSetting(member) && isLeftUnexported(member, listed, match, code);
    return withdrawnInTwin(member, match) ?? (isUnexported ? "is not exported with its siblings" : undefined);
  };
}

/** An implementation seldom repeats the deprecation in its interface. A twin that is mostly withdrawn is the set's old home. */
function withdrawnInTwin({ name }: Member, { twins }: Match): string | undefined {
  const isWithdrawn = ({ hidden = "" }: Member): boolean => /^is (dep|hid)/.test(hidden);
  const withdrawn = twins
    .filter(({ entries }) => [...entries.keys()].filter(isWithdrawn).length * 2 < entries.size)
    .flatMap(({ set }) => set.members.filter(isWithdrawn));
  return withdrawn.find((other) => squash(other.name) === squash(name))?.hidden;
}

function isLeftUnexported(member: Member, listed: Member[], { file }: Match, code: SourceIndex): boolean {
  const entryPoints = code.files.filter((other) => other !== file && ENTRY_POINT.test(other.path));
  const isExported = ({ name }: Member): boolean => entryPoints.some(({ text }) => text.includes(name));
  return listed.every(isExported) && !isExported(member);
}

function caseOf(name: string): string {
  return `${/[a-z]/.test(name)} ${/^-*[A-Z]/.test(name)} `;
}
