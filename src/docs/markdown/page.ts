import type { SyntaxProblem } from "../data.js";

/** The markup that a generator reads. */
export type Syntax = "markdown" | "mdx" | "python-markdown" | "hugo" | "jekyll" | "myst" | "rst" | "asciidoc";

/** Stands for each character of inline code in `Block.plain`. One byte wide, as such strings are quicker to search. */
export const CODE_MARK = "\u00A4";

export interface Heading {
  depth: number;
  /** As rendered, without a closing `{#id}`. */
  text: string;
  /** With the closing `{#id}`, for renderers that do not know that syntax. */
  literal: string;
  id?: string;
  line: number;
  /** `nested` is Markdown inside a quote, list or component. */
  form: "plain" | "nested" | "html";
  /** The heading that it stands under. */
  parent?: Heading;
  /** Whether anything shows between it and the next heading. */
  hasBody: boolean;
}

export interface Link {
  url: string;
  line: number;
  /**
   * `link` and `image` are markup, which generators rewrite; `href` and `src` are attributes, which most leave.
   * The others are no URLs: a `doc`, and an `entry` of a table of contents, is a page by the generator's name for it,
   * a `label` is a place anywhere in the site, and a `name` a target that the page itself defines.
   */
  kind: "link" | "image" | "href" | "src" | "doc" | "entry" | "label" | "name";
  title?: string;
}

/** An HTML tag, a component or a shortcode, with its literal attributes. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  line: number;
}

export interface CodeBlock {
  /** In lower case; empty when there is none. */
  language: string;
  /** The whole info string. */
  info: string;
  text: string;
  /** The line of the opening fence. */
  line: number;
}

/** A paragraph, heading or table cell. */
export interface Block {
  kind: "paragraph" | "heading" | "cell";
  line: number;
  /** With inline code in backticks. */
  text: string;
  /** As long as `text`, with inline code masked. */
  plain: string;
  /** The heading that it stands under, or is. */
  heading: Heading | undefined;
}

export interface CodeSpan {
  text: string;
  line: number;
  block: Block;
  /** Where it starts in the block's text. */
  offset: number;
  isLinkText: boolean;
}

/** What the rules need of a page. The syntax tree is not kept, as it is many times larger. */
export interface Page {
  path: string;
  /** Why it is not valid MDX. It is then read as Markdown. */
  mdxProblem?: SyntaxProblem;
  headings: Heading[];
  links: Link[];
  elements: Element[];
  code: CodeBlock[];
  blocks: Block[];
  spans: CodeSpan[];
  comments: { text: string; line: number }[];
  /** The names that it gives to places in it. */
  labels: string[];
  /** What else a reference within the page may name, such as a title. */
  names: string[];
  /** The lines whose includes take effect, and as what. Undefined where the parser does not know includes. */
  includeLines?: Map<number, "markup" | "code">;
}
