import { countLineEnds, type Span } from "../../docs/lines.js";
import { linkTo } from "../navigation.js";
import { seeAlso } from "./duplicates.js";
import { type Heading, holds, type Outline, outlineOf, slugsOf, spliced } from "./outline.js";

const LONG_LINES = 40;
/** What a visitor came for, and what is no documentation. */
const STAYS =
  /\b(install\w*|quick ?start|getting started|usage|features|about|overview|introduction|contents|licen[cs]e|contributors|sponsors|backers|credits|thanks|change ?log)\b/i;

export interface Cut {
  title: string;
  path: string;
  /** Its links are still written from the README. */
  text: string;
  /** By anchor in the README, the one in the new page. */
  anchors: Map<string, string>;
}

/** Takes the long sections out of a README. Each leaves its heading and a link. `anchors` maps those that stay. */
export function splitReadme(
  file: string,
  text: string,
  pathFor: (title: string) => string,
  staying: string[] = [],
): { rest: string; cuts: Cut[]; anchors: Map<string, string> } {
  const outline = outlineOf(text);
  const tops = outline.headings.filter(({ isTop, depth }) => isTop && depth <= 2);
  const sections = tops
    .map((heading, at) => ({ heading, start: heading.start, end: tops[at + 1]?.start ?? text.length }))
    .filter(({ heading }) => heading.depth === 2 && /\p{L}/u.test(heading.text) && !STAYS.test(heading.text))
    .filter(({ heading }) => !staying.includes(heading.text))
    .filter(
      ({ start, end }) => countLineEnds(text.slice(start, end)) > LONG_LINES && isBalanced(text.slice(start, end)),
    )
    .map((section) => ({ ...section, path: pathFor(section.heading.text) }));
  const isLeft = (span: Span): boolean =>
    !sections.some(({ heading, end }) => holds({ start: heading.end, end }, span));
  const cuts = sections.map((section): Cut => {
    const isIn = (span: Span): boolean => holds(section, span);
    const headings = outline.headings.filter(isIn);
    const promotions = headings.map((heading) => ({
      start: heading.start - section.start,
      end: heading.end - section.start,
      text: promoted(text.slice(heading.start, heading.end), heading),
    }));
    const own = spliced(text.slice(section.start, section.end), promotions);
    const ids = outline.ids
      .filter((id) => isIn(id) && !isLeft(id))
      .map(({ label }): [string, string] => [label, label]);
    const anchors = new Map([...anchorsOf(headings).slice(1), ...ids]);
    return {
      title: section.heading.text,
      path: section.path,
      text: withDefinitions(own, text, outline, isIn),
      anchors,
    };
  });
  const stubs = sections.map(({ heading, end, path }) => ({
    start: heading.end,
    end,
    text: seeAlso(heading.text, linkTo(file, path)) + (end < text.length ? "\n" : ""),
  }));
  const rest = withDefinitions(spliced(text, stubs), text, outline, isLeft);
  return { rest, cuts, anchors: new Map(anchorsOf(outline.headings.filter(isLeft))) };
}

/** A repeated heading is numbered, so its anchor depends on the others of its page. */
function anchorsOf(headings: Heading[]): [string, string][] {
  return slugsOf(headings).map((slug, at) => [headings[at]?.slug ?? "", slug]);
}

function promoted(written: string, { depth }: Heading): string {
  if (depth === 1) return written;
  return /^#+\s/.test(written) ? written.slice(1) : written.replace(/-+(?=\s*$)/, (line) => "=".repeat(line.length));
}

/** An element that is opened on one side of a cut must be closed there. */
function isBalanced(section: string): boolean {
  return ["details", "div", "table"].every(
    (tag) => section.split(`<${tag}`).length === section.split(`</${tag}`).length,
  );
}

/** A part of the README, with a copy of each link definition and footnote that it uses from another part. */
function withDefinitions(
  part: string,
  whole: string,
  { definitions, references }: Outline,
  isIn: (span: Span) => boolean,
): string {
  const used = new Set(references.filter(isIn).map(({ label }) => label));
  const copies: string[] = [];
  for (const label of used) {
    const definition = definitions.find((each) => each.label === label);
    if (!definition || isIn(definition)) continue;
    copies.push(whole.slice(definition.start, definition.end).trimEnd());
    for (const inner of references) if (holds(definition, inner)) used.add(inner.label);
  }
  return `${[part.replace(/\n+$/, ""), ...copies].join("\n\n")}\n`;
}
