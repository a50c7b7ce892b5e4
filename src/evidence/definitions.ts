import { type Block, blocksOf } from "../code/blocks.js";
import type { CodeFile } from "../code/code-file.js";
import { CODE_AND_COMMENTS, linesIn } from "../code/excerpt.js";
import { sum } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { DiskCache } from "../workspace/cache.js";
import { namesIn, type PageNames, wordsOf } from "./page-names.js";

const CONSTRUCTOR = /^(constructor|__init__|initialize|__construct|new|default)$/;

/** A block of a source file, with what it takes to match it to a page. */
export interface Definition extends Block {
  file: CodeFile;
  /** The squashed name that a page would know it by. A constructor goes by its type's. */
  name: string;
  /** The words of that name. */
  words: string[];
  /** Every identifier in it, squashed. */
  names: string[];
  bytes: number;
}

export async function definitionsIn(file: CodeFile, cache: DiskCache): Promise<Definition[]> {
  const describe = (block: Block): Omit<Definition, "file"> => {
    const [own = "", owner = ""] = block.symbol.split(".").reverse();
    const name = CONSTRUCTOR.test(own) ? owner : own;
    const lines = linesIn(file, block, CODE_AND_COMMENTS).map((line) => file.lines[line - 1]?.trim() ?? "");
    const text = lines.join("\n");
    const defines = block.defines.map(squash);
    return {
      ...block,
      defines,
      // A page that says `send` does not mean `_send`.
      name: name.startsWith("_") ? "" : squash(name),
      words: wordsOf(name),
      names: [...namesIn(text)],
      bytes: text.length,
    };
  };
  const stored = await cache.remember(["definitions", file.path, file.digest], async () =>
    (await blocksOf(file)).map(describe),
  );
  return stored.map((definition) => ({ ...definition, file }));
}

/**
 * Whether a page is about a definition: it names it, lists several of its members, or has its name for a title.
 * This looks at no other definition, so no edit elsewhere changes the answer.
 */
export function isAbout(page: PageNames, { name, words, defines }: Definition): boolean {
  return (
    page.discussed.has(name) ||
    (page.used.has(name) && words.length > 1) ||
    defines.filter((member) => page.discussed.has(member)).length > 2 ||
    (page.titleWords.length > 0 && page.titleWords.every((word) => words.includes(word)))
  );
}

/** Whether a definition has anything to do with a page: it is called there, or holds a name that is discussed there. */
export function touches(page: PageNames, { name, names }: Definition): boolean {
  return page.used.has(name) || names.some((one) => page.discussed.has(one));
}

/**
 * Orders definitions so that each next one holds the most, for its size, of the page's names that have not been shown.
 * A name counts for less the more definitions have it.
 */
export function* mostTelling(definitions: Definition[], page: PageNames): Generator<Definition> {
  const left = definitions.map((definition) => ({
    definition,
    names: definition.names.filter((name) => page.used.has(name)),
  }));
  const holders = new Map<string, number>();
  for (const { names } of left) for (const name of names) holders.set(name, (holders.get(name) ?? 0) + 1);
  const worth = new Map([...holders].map(([name, count]) => [name, Math.log(1 + left.length / count) ** 2]));
  const scoreOf = ({ definition, names }: (typeof left)[number]): number =>
    sum(
      names,
      (name) => (worth.get(name) ?? 0) * (name === definition.name || definition.defines.includes(name) ? 2 : 1),
    ) / Math.sqrt(definition.bytes + 1000);
  while (left.length > 0) {
    const scores = left.map(scoreOf);
    const [best] = left.splice(scores.indexOf(scores.reduce((a, b) => Math.max(a, b))), 1) as [(typeof left)[number]];
    // Its twin in another language, or a wrapper, tells less.
    for (const name of best.names) worth.set(name, (worth.get(name) ?? 0) / 2);
    yield best.definition;
  }
}
