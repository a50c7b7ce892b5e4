import { cached } from "../../common/collections.js";
import type { Place, Slot } from "./place.js";
import type { CodeSet, Member } from "./set.js";
import { slotOfWord, slotsOfString } from "./slots.js";
import { sourceOf, type Token } from "./tokens.js";
import { remarksAt, withdrawalIn } from "./withdrawal.js";

const NAME = /^[A-Za-z_][\w.-]{1,80}[?!]?$/;
/** `-c, --count <n>`, `--color/--no-color` or `--level=`. */
const FLAG = /^(?:-\w(?: \S+?)?[,| ]+)?--(?:\[no-\])?([A-Za-z][\w.-]*)(?:[=[/|,]\S*| [<[A-Z-].*)?$/;
const SWITCH = /\bstore_true\b|\bis_flag *= *True|\bSetTrue\b/;
const MAX_STATEMENT_LENGTH = 1500;

/** Sets that no grammar declares: the names that fill one slot, such as the first argument of one helper. */
export function literalSets(tokens: Token[], text: string): CodeSet[] {
  const lines = text.split("\n");
  const filled = new Map<string, Map<string, [Token, Slot]>>();
  const visit = (siblings: Token[], outer?: Place): void => {
    for (let at = 0; at < siblings.length; at++) {
      const token = siblings[at] as Token;
      if (token.kind === "mark") continue;
      const place = { tokens: siblings, at, outer, text };
      if (token.kind === "group") visit(token.inner, place);
      else if (NAME.test(token.text) || FLAG.test(token.text)) {
        for (const slot of token.kind === "string" ? slotsOfString(place) : [slotOfWord(place)]) {
          if (!slot) continue;
          const names = cached(filled, slot.id, () => new Map());
          if (!names.has(token.text) || (slot.value && !names.get(token.text)[1].value))
            names.set(token.text, [token, slot]);
        }
      }
    }
  };
  visit(tokens);

  const marked = new Set(
    text.match(/(?<=\bMark(?:Hidden|Deprecated)\(")[\w-]+|(?<=\bLookup\(")[\w-]+(?="\)\.Hidden)/g),
  );
  const memberOf = ([token, slot]: [Token, Slot]): Member => {
    const flag = FLAG.exec(token.text)?.[1];
    const bare = flag ?? token.text;
    const kind = flag ? "flag" : slot.kind;
    const statement = sourceOf(slot.statement, text).slice(0, MAX_STATEMENT_LENGTH);
    const aliases = [
      ...(slot.aliases ?? []).flatMap((alias) => (alias.kind === "string" ? alias.text : [])),
      ...(flag ? (token.text.match(/(?<=[/|, ])--[\w-]+/g) ?? []) : []),
      ...aliasesIn(statement),
    ];
    return {
      name: kind === "flag" ? `--${bare}` : bare,
      kind,
      line: token.line,
      aliases,
      value: sourceOf(slot.value, text) || (SWITCH.test(statement) && !bare.startsWith("no-") ? "false" : undefined),
      hidden: marked.has(bare) ? "is hidden" : withdrawalIn(statement, remarksAt(lines, token.line)),
    };
  };
  return [...filled.values()].flatMap((names) => {
    const found = [...names.values()];
    if (found.length < 2) return [];
    const members = found.map(memberOf);
    const aliases = new Set(members.flatMap(({ name, aliases = [] }) => aliases.filter((alias) => alias !== name)));
    // A branch for each flag is a parser of the command line.
    const isParser = found.every(([, { id }]) => /^(case|==) /.test(id)) && members.some(({ kind }) => kind === "flag");
    return {
      owner: found[0]?.[1].owner ?? "",
      isDeclared: isParser || found.some(([, slot]) => slot.isDeclared),
      members: members.filter(({ name }) => !aliases.has(name)),
    };
  });
}

/** The strings after `alias`, as a keyword, a key or a call. */
export function aliasesIn(code: string): string[] {
  const lists = code.match(/alias(?:es)?["']?\s*[=:(][^"'\n]{0,12}(?:["'][\w.-]+["'][, ]*)+/gi) ?? [];
  return lists.flatMap((list) => list.match(/(?<=["'])[\w.-]+(?=["'])/g) ?? []);
}
