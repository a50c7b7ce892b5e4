import { fencedSpans, isWithin } from "../docs/lines.js";
import { Objection } from "./edits.js";

const MARKDOWN = /\.(mdx?|markdown)$/i;
/** What a site would run when it is built or read. */
const ACTIVE =
  /<script\b|<iframe\b|\bjavascript:|<[^>\n]*\son[a-z]+=|^(?:import .* from |export (?:const|default) )/gim;
/** A browser hides a word in angle brackets, and Vue and MDX refuse the page. Many generators expand braces. */
const BARE = /(?<!\\)(?:<[A-Za-z][\w-]*>|\{\{|\{%)/g;

/** Throws an `Objection` if an edit brings Markdown that is more than text, of a kind that the page does not have. */
export function checkMarkup(path: string, before: string, after: string): void {
  if (!MARKDOWN.test(path)) return;
  const [was, is] = [withoutCode(before), withoutCode(after)];
  if ((is.match(ACTIVE)?.length ?? 0) > (was.match(ACTIVE)?.length ?? 0))
    throw new Objection("The edit puts a script into the page.");
  const isClosed = (mark: string): boolean => mark.startsWith("<") && is.includes(`</${mark.slice(1)}`);
  const bare = is.match(BARE)?.find((mark) => !was.includes(mark) && !isClosed(mark));
  if (bare) throw new Objection(`The edit has \`${bare}\` outside code, which can break the site's build.`);
}

function withoutCode(text: string): string {
  const fences = fencedSpans(text);
  return text.replace(/.+/g, (line, at) => (isWithin(fences, at) ? "" : line.replace(/(`+).*?\1/g, "")));
}
