import { indexAtLine } from "../docs/lines.js";
import type { Block, CodeSpan, Heading, Page } from "../docs/markdown/page.js";
import { isAgentNote, isHistory, isOldVersion } from "../docs/pages.js";
import type { Tree } from "../docs/tree.js";

const FOR_CONTRIBUTORS =
  /contribut|hacking|maintain|internals|architecture|^develop(ment|ing|ers?)\b|dev-?(guide|docs)|local development|releasing|release process|from source|(this|the) (repo|codebase)|(repo|repository|code) (structure|layout)|running (the )?tests/i;
const READERS_PROJECT =
  /\byour\b|\b(creat(e|es|ed|ing)|generat(e|es|ed|ing)|add|adding|place|put|cached?|new|e\.g|for (example|instance)|example|such as|like|suppose|(if|when) you|say|named|called|save[sd]?|writes?|written|outputs?|would|could|rename[sd]?|by default|defaults? to)\b/i;
const OF_THE_PAST =
  /\b(deprecat|remov|renam|replac|previous|earlier|formerly|no longer|used to|legacy|old(er)?\b|instead of|obsolete|dropped|deleted|moved|until|prior to|before v?\d|superseded)/i;

/** The headings that a line stands under, innermost first. */
export function headingsOver(page: Page, line: number): Heading[] {
  const chain: Heading[] = [];
  for (let at = page.headings[indexAtLine(page.headings, line)]; at; at = at.parent) chain.push(at);
  return chain;
}

/** The text that leads up to a line. */
export function blockBefore({ blocks }: Page, line: number): Block | undefined {
  return blocks[indexAtLine(blocks, line)];
}

/** Whether a line speaks to those who work on the repository, so that its paths and commands are the repository's. */
export function isForContributors(page: Page, line: number): boolean {
  const names = [...page.path.split("/"), ...headingsOver(page, line).map(({ text }) => text)];
  return isAgentNote(page.path) || names.some((name) => FOR_CONTRIBUTORS.test(name));
}

/** A page about another time, past or planned, which need not agree with today's code. */
export function isOfAnotherTime(file: string): boolean {
  return (
    isHistory(file) ||
    isOldVersion(file) ||
    /migrat|upgrad|deprecat|breaking|roadmap|(^|[/_-])(adrs?|rfcs?|[kps]eps?|sips|plans?|proposals?|decisions|specs|legacy|old)[/._-]|_(status|summary|report)\./i.test(
      file,
    )
  );
}

/** A page in a language's folder, whose original is elsewhere. A fault of style is mended there. */
export function isTranslation(file: string, tree: Tree): boolean {
  const [, before = "", after] = /^(.*?\/|)(?!en\/)[a-z]{2}(?:[-_][A-Za-z]{2,4})?\/(.+)/.exec(file) ?? [];
  const originals = [`${before}${after}`, `${before}en/${after}`, file.replace(/\.[a-z]{2}(-\w+)?(\.mdx?)$/, "$2")];
  const hasOriginal = (other: string): boolean => other !== file && tree.has(other);
  return /(^|\/)i18n\/[a-z]{2}\b.*\//.test(file) || (!/(^|\/)readme\.md$/i.test(file) && originals.some(hasOriginal));
}

/** The sentence around an offset of a block, with inline code masked. */
export function sentenceAt(block: Block, offset: number): string {
  const from = Math.max(0, offset - 400);
  const before =
    block.plain
      .slice(from, offset)
      .split(/(?<!e\.g|i\.e)[.!?]\s+(?=[A-Z¤]|$)/)
      .at(-1) ?? "";
  return before + (block.plain.slice(offset, offset + 400).split(/(?<!e\.g|i\.e)[.!?](?:\s|$)/)[0] ?? "");
}

/** Whether the sentence asks the reader to make the thing, or gives it as an example. */
export function isAboutReadersProject({ block, offset }: CodeSpan): boolean {
  return READERS_PROJECT.test(sentenceAt(block, offset));
}

export function speaksOfThePast(text: string): boolean {
  return OF_THE_PAST.test(text);
}
