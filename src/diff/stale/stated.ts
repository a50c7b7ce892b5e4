import { defaultIn, type StatedDefault } from "../../names/lists/entry.js";
import type { Mention } from "./mentions.js";

const SWITCH = /\b(enabled|disabled|on|off|true|false)\W{0,3} by default\b/i;
/** A value that has an item to itself, or one that is marked among the accepted ones. */
const VALUE_ITEM = /^[*+-] +`+([^`]+)`+$|`+([^`]+)`+\W{0,4}\(default\)/i;
const LINES_BELOW = 6;
const COMMENT = /^\s*(#|\/\/|;)\s?/;
const STARTS_BLOCK = /^\s*($|[*+|-] |#|\d+\. |```)/;
const OTHER_NAME = /`[A-Za-z-]+[_A-Z-]\w+`/;
const OF_DEFAULTS =
  /#+ defaults?\b|\bdefault (config\w*|settings|values|options)\b|\bdefaults are\b|\bdefaults?\W{0,6}$/i;

/** The defaults that a page states where it mentions a name. `showsDefaults`: whether its samples give others theirs. */
export function statedAt(mention: Mention, showsDefaults: () => boolean): StatedDefault[] {
  const lines = mention.page.text.split("\n");
  const said = mention.isInSample ? inCommentAbove(mention, lines) : inParagraph(mention, lines);
  if (said) return [said];
  const value = valueAt(mention);
  if (value === undefined) return mention.isInSample ? [] : inItemsBelow(mention, lines);
  const fence = lines.slice(0, mention.line).findLastIndex((one) => /^\s*(```|~~~)/.test(one));
  const isTitled = mention.isInSample && OF_DEFAULTS.test(lines.slice(Math.max(0, fence - 5), fence).join(" "));
  return isTitled || showsDefaults() ? [{ text: value, line: mention.line }] : [];
}

/** What a sample or a signature gives the name. */
export function valueAt({ text, lead, name, isInSample }: Mention): string | undefined {
  const rest = text.slice(lead.length + name.length);
  if (/[(,] ?$/.test(lead)) return /^(?:: [\w.[\] |]+)? ?= ?(\[[^\]]*\]|[^,()]+)[,)]/.exec(rest)?.[1];
  return isInSample ? /^["']?\s*[:=]\s*(.+?)[,;]?\s*(?:(?:#|\/\/).*)?$/.exec(rest)?.[1] : undefined;
}

function inParagraph({ line, name, lead }: Mention, lines: string[]): StatedDefault | undefined {
  const length = lines.slice(line).findIndex((text) => STARTS_BLOCK.test(text));
  const paragraph = lines.slice(line - 1, length < 0 ? undefined : line + length);
  const rest = paragraph.map((text, at) => (at ? text.trim() : text.slice(lead.length + name.length))).join(" ");
  // An entry is all about its name. In prose, what follows another name is said of that one.
  const own = /^\s*[*+|-]\W*$/.test(lead) ? rest : (rest.split(OTHER_NAME)[0] ?? "");
  const text = defaultIn([own], line)?.text ?? SWITCH.exec(own)?.[1];
  if (!text) return undefined;
  const start = Math.max(
    0,
    paragraph.findIndex((one) => /default/i.test(one)),
  );
  return {
    text,
    line:
      line +
      start +
      Math.max(
        0,
        paragraph.slice(start).findIndex((one) => one.includes(text)),
      ),
  };
}

function inItemsBelow({ line, lead }: Mention, lines: string[]): StatedDefault[] {
  const below = /^\W*$/.test(lead) ? lines.slice(line - 1, line + LINES_BELOW) : [];
  const isSibling = (text: string, at: number): boolean =>
    at > 0 && /\S/.test(lead) && text.startsWith(lead) && !VALUE_ITEM.test(text);
  const end = below.findIndex(isSibling);
  return below.slice(0, end < 0 ? undefined : end).flatMap((text, at) => {
    const value = VALUE_ITEM.exec(text)?.slice(1).find(Boolean);
    return value ? { text: value, line: line + at } : [];
  });
}

function inCommentAbove({ line }: Mention, lines: string[]): StatedDefault | undefined {
  let first = line;
  while (COMMENT.test(lines[first - 2] ?? "")) first--;
  return defaultIn(
    lines.slice(first - 1, line).map((one) => one.replace(COMMENT, "")),
    first,
  );
}
