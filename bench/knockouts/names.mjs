// Chooses documented names, and deletes them from the docs.
import path from "node:path";
import { groupBy } from "../../dist/common/collections.js";
import { idOf, lastSegment, mentionOf, outline, PAGE, squash, wordsOf } from "./entries.mjs";
import { isProduct, NOT_CODE, pagesOf } from "./project.mjs";

const [PER_PROJECT, PER_LIST, MIN_SIBLINGS] = [12, 2, 3];
const MAX_LINES = { entry: 80, mentions: 25 }; // Beyond these, a knock-out takes a chapter or guts the site.
/** Ways to define a name, which stands at the §, and not merely to use somebody else's. */
const DEFINITIONS = [
  /\b(class|struct|enum|interface|type|def|fn|func|function|const|define|option|attr_\w+)\s+(\(.*?\) |self\.|:)?§/,
  /^\s*(pub|public|private|protected)\b[^=("]*§/, // a member
  /^\s*§(\??:|,?\s*$|\s*\(.*\{$|<|\s+[\w*[]|\s*=\s)/, // a field, parameter, variant or method
  /(["'`]|--)§(["'`=]|,\w*"| [<[])/, // a key, flag or variable in quotes
  /\b(opts|options|config|settings)(\.\w+)*(\.|\[:)§/, // an option that is read
];

/** The lines of the product's own source, other than comments and imports, that hold each of `ids`. */
function sourceLines(files, read, ids) {
  const found = new Map([...ids].map((id) => [id, []]));
  for (const file of files.filter(isProduct)) {
    read(file).forEach((line, at) => {
      if (NOT_CODE.test(line)) return;
      for (const { 0: word, index } of line.matchAll(/[A-Za-z]\w*(-\w+)*/g)) {
        const defines = () =>
          DEFINITIONS.some((way) => way.test(`${line.slice(0, index)}§${line.slice(index + word.length)}`));
        found.get(squash(word))?.push({ file, at, line, word, defines: defines() });
      }
    });
  }
  return found;
}

/** Up to PER_PROJECT entries, chosen by the seed. */
export function drawNames(project, files, read, hash) {
  const pages = pagesOf(project, files);
  const written = pages.filter((page) => !/generated.{0,20}do not edit/is.test(read(page).join("\n")));
  const entriesOf = (page) =>
    outline(page, read(page)).flatMap((part, at) => (part.name ? { ...part, page, at, id: idOf(part.name) } : []));
  const all = written.flatMap(entriesOf);
  const [lists, byId] = [groupBy(all, (entry) => entry.list), groupBy(all, (entry) => entry.id)];
  const source = sourceLines(files, read, byId.keys());
  const definitionsOf = ({ id, name }) =>
    source.get(id).filter(({ word, defines }) => defines && wordsOf(word).length === wordsOf(name).length);
  const isFit = ({ name, list, page, at, end }) =>
    wordsOf(name).length >= 2 &&
    lists.get(list).length > MIN_SIBLINGS &&
    end - at <= MAX_LINES.entry &&
    !/deprecated|(\(|- |was |been )removed/i.test(
      read(page)
        .slice(at, Math.min(end, at + 6))
        .join(" "),
    );
  const entries = all.filter((entry) => definitionsOf(entry).length && isFit(entry));
  const site = pages.flatMap(read);
  const includes = site.flatMap(
    (line) => /(?:--8<--|include::|\{\{#include|^<<<) +["']?[@./]*([\w./-]+)/.exec(line)?.[1] ?? [],
  );
  const included = files
    .filter((file) => !PAGE.test(file) && includes.some((ending) => file.endsWith(ending)))
    .flatMap(read);
  // Its removal must be complete, and leave other entries and the pages that are named after something standing.
  const isContained = ({ name, id }, mention = mentionOf(name)) =>
    !included.some((line) => line.match(mention)) &&
    !pages.some((page) => idOf(path.parse(page).name) === id) &&
    !all.some((other) => other.id !== id && lastSegment(other.name).match(mention)) &&
    site.filter((line) => line.match(mention)).length <= MAX_LINES.mentions;

  // Always from a page that has given the fewest so far.
  const queue = entries.map((entry) => ({ ...entry, order: hash(`${entry.page} ${entry.name}`) }));
  queue.sort((a, b) => (a.order < b.order ? -1 : 1));
  const drawn = [];
  for (let round = 0; round < PER_PROJECT; round++) {
    for (const entry of queue) {
      const taken = (key) => drawn.filter((other) => other[key] === entry[key]).length;
      if (
        drawn.length === PER_PROJECT ||
        taken("page") > round ||
        taken("list") === PER_LIST ||
        taken("id") ||
        !isContained(entry)
      )
        continue;
      const homes = byId.get(entry.id).map(({ page }) => page);
      drawn.push({ ...entry, pages: homes });
    }
  }
  return drawn;
}

/** Without the names' entries and each line, row or item that mentions them. A line that frames others loses only the name. */
export function deleteNames(file, lines, drawn) {
  const mention = new RegExp(drawn.map(({ name }) => mentionOf(name).source).join("|"), "gi");
  if (!lines.join("\n").match(mention)) return lines;
  const gone = new Set();
  outline(file, lines).forEach(({ kind, name, end, over = 0, under = 0 }, at) => {
    if (kind === "frame" || !lines[at].match(mention)) return;
    const isEntry = name && drawn.some(({ id }) => id === idOf(name));
    const last = kind === "heading" && !isEntry ? at + under : lines.slice(0, end).findLastIndex((line) => line.trim());
    for (let line = at - over; line <= last; line++) gone.add(line);
  });
  return lines.filter((_, at) => !gone.has(at)).map((line) => line.replace(mention, (name) => "x".repeat(name.length)));
}
