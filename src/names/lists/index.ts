import { cached, groupBy } from "../../common/collections.js";
import { indentOf } from "../../docs/markup/builder.js";
import { autodocIn } from "./autodoc.js";
import { defaultIn, type Entry, isShaped, type List, namesLeading, plain, saysWithdrawn } from "./entry.js";
import { markdownOutline } from "./markdown.js";
import { asciidocOutline, isManPage, manAsMarkdown } from "./other-formats.js";
import type { Outline, Part, Sample } from "./outline.js";
import { restructuredTextOutline } from "./restructured-text.js";
import { listsIn } from "./samples.js";

export type { Entry, List } from "./entry.js";
export type { Sample } from "./outline.js";

/** Fewer names than this, side by side, may be chance. */
export const MIN_ENTRIES = 3;
const MAX_BODY_LINES = 40;
const LINES_OF_INTRODUCTION = 12;

/** What a page lists, with the defaults that it states, and its blocks of code. The path tells the format. */
export function listsOn(path: string, text: string): { lists: List[]; samples: Sample[] } {
  const outline = outlineOf(path, text);
  const { samples } = outline;
  return { lists: [...listsOf(outline), ...autodocIn(text).lists, ...samples.flatMap(listsIn)], samples };
}

function outlineOf(path: string, text: string): Outline {
  if (/\.(rst|rest|txt)$/i.test(path)) return restructuredTextOutline(text);
  if (/\.a(scii)?doc$/i.test(path)) return asciidocOutline(text);
  return markdownOutline(isManPage(path) ? manAsMarkdown(text) : text);
}

/** Entries of one kind and depth under one heading or item are a list. */
function listsOf({ parts, prose }: Outline): List[] {
  const lists = new Map<string, List & { style: string }>();
  const names = parts.map(namesOf);
  let above: Part[] = [];
  for (const [at, part] of parts.entries()) {
    above = above.filter((outer) => holds(outer, part));
    const parent = above.at(-1);
    above.push(part);
    const [name, ...aliases] = names[at] ?? [];
    if (!name) continue;
    let next = at + 1;
    while (parts[next] && holds(part, parts[next] as Part) && !startsEntry(parts[next] as Part, names[next])) next++;
    const body = bodyOf(part, prose, parts[next]?.line);
    const entry: Entry = {
      name,
      aliases,
      line: part.line,
      default: defaultOf(part, body),
      isWithdrawn: saysWithdrawn([parent?.lead, ...body.slice(0, 6)].join()),
    };
    const style = part.kind === "row" ? part.kind : `${part.kind} ${part.depth}`;
    cached(lists, `${parent?.line} ${part.kind} ${part.depth}`, () => ({
      form: "entries" as const,
      subjects: subjectsOf(part, above.slice(0, -1), prose),
      style,
      entries: [],
    })).entries.push(entry);
  }
  // A reference that is cut into small sections is still one list.
  const short = [...lists.values()].filter(({ entries }) => entries.length < MIN_ENTRIES);
  const pooled = [...groupBy(short, ({ style }) => style).values()].flatMap((some): List[] =>
    some.length > 1 ? [{ form: "entries", subjects: [], entries: some.flatMap(({ entries }) => entries) }] : [],
  );
  return [...[...lists.values()].map(({ style: _, ...list }) => withOwnSubject(list)), ...pooled];
}

/** `smtp` of `mail.smtp.host` and `mail.smtp.port`. */
function withOwnSubject(list: List): List {
  const owners = groupBy(list.entries, ({ name }) => name.split(".").at(-2));
  const shared = [...owners].flatMap(([owner, { length }]) => (owner && length > 1 ? owner : []));
  return { ...list, subjects: [...new Set([...list.subjects, ...shared.slice(0, 2)])] };
}

/** The names in the headings or the item above a list, and those in the few lines of prose that lead up to it. */
function subjectsOf(first: Part, above: Part[], prose: string[]): string[] {
  const parent = above.at(-1);
  // "Options" under "Git branch".
  const titles = above
    .slice(-2)
    .flatMap((part) => (part.kind === "heading" ? (/^\w+( \w+){0,2}$/.exec(plain(part.lead))?.[0] ?? []) : []));
  const lead = parent?.lead ?? "";
  const start = first.kind === "row" ? first.depth : first.line;
  const introduction = prose.slice(Math.max(parent?.line ?? 0, start - 1 - LINES_OF_INTRODUCTION), start - 1);
  const coded = [lead, ...introduction].flatMap((line) => line.match(/(?<=(?<!\w)`)[\w.]+(?=[`(])/g) ?? []);
  return [
    ...new Set([...namesLeading(lead, true), ...(/^\w+:? (\w+)$/.exec(lead)?.slice(1) ?? []), ...coded, ...titles]),
  ];
}

function holds(outer: Part, inner: Part): boolean {
  if (outer.kind === "heading") return inner.kind !== "heading" || inner.depth > outer.depth;
  if (outer.kind === "row" || inner.kind === "heading" || inner.kind === "row") return false;
  return inner.depth > outer.depth || (outer.kind === "term" && inner.kind === "item" && inner.depth === outer.depth);
}

function startsEntry({ kind, lead }: Part, names: string[] = []): boolean {
  return kind === "heading" || (names.length > 0 && !/^\W*(type|default)/i.test(lead));
}

/** A row's name is in its first cell that has one, as a short flag or a tick may come before. Later cells may have aliases. */
function namesOf({ kind, lead, cells }: Part): string[] {
  if (!cells) return namesLeading(lead, kind === "term");
  const [first = [], second = []] = cells.slice(0, 2).map(({ text }) => namesLeading(text, true));
  const isNameColumn = /name|flag|option|variable|env|key|field|long|propert|param|setting|config/i.test(
    cells[1]?.title ?? "",
  );
  const more = isNameColumn && !/default|type|value|descr/i.test(cells[1]?.title ?? "") ? second : [];
  return first.some(isShaped) || !more.some(isShaped) ? [...first, ...more] : more;
}

function bodyOf(part: Part, prose: string[], nextLine = prose.length + 1): string[] {
  if (part.cells) return [part.cells.map(({ text }) => text).join(" | ")];
  const lines = prose.slice(part.line - 1, Math.min(nextLine - 1, part.line + MAX_BODY_LINES));
  if (part.kind !== "item") return lines;
  const end = lines.findIndex(
    (line, at) => at > 0 && !lines[at - 1]?.trim() && line.trim() && indentOf(line) <= part.depth,
  );
  return end < 0 ? lines : lines.slice(0, end);
}

function defaultOf({ cells, lead, line }: Part, body: string[]): Entry["default"] {
  const cell = cells?.find(({ title }) => /^\W*default/i.test(title));
  if (cell) return { text: plain(cell.text).replace(/^`([^`]*)`( \w+)?$/, "$1$2"), line: cell.line };
  // In a table, `a = 1` is more often an example.
  const inSignature = cells ? undefined : /^`[\w$]+\??(?:: [^=`]+)? = ([^`]+)`/.exec(plain(lead))?.[1];
  return defaultIn(body, line) ?? (inSignature ? { text: inSignature, line } : undefined);
}
