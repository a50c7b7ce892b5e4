import { type MdastNode, type MdxJsxFlowElement, type MdxJsxTextElement, markdownToMdast, mdxToMdast } from "satteri";
import { messageOf } from "../../common/errors.js";
import { countLineEnds, frontMatterLength } from "../lines.js";
import { readAsciidoc } from "../markup/asciidoc.js";
import { prepareJekyll } from "../markup/liquid.js";
import { prepareMyst } from "../markup/myst.js";
import { readRst } from "../markup/rst.js";
import { linksOf, readHtml } from "./html.js";
import { type Block, CODE_MARK, type Heading, type Link, type Page, type Syntax } from "./page.js";
import { blank, INVISIBLE, mdxAsMarkdown, prepareHugo, prepareMdx, preparePythonMarkdown } from "./prepare.js";

const features = { frontmatter: false };
const MAX_BRACES = 300;
const TOO_DEEP = />(?: {0,3}>){199}/;
const SHOWS_CODE = /^(code|pre|kbd|samp|tt|CodeBlock|Code)$/;

/** Reads a page in one pass. MDX that does not parse is read as Markdown. */
export function parsePage(path: string, text: string, syntax: Syntax): Page {
  const page: Page = {
    path,
    headings: [],
    links: [],
    elements: [],
    code: [],
    blocks: [],
    spans: [],
    comments: [],
    labels: [],
    names: [],
  };
  if (/^(rst|asciidoc|myst|jekyll)$/.test(syntax)) page.includeLines = new Map();
  if (syntax === "rst") readRst(page, text);
  else if (syntax === "asciidoc") readAsciidoc(page, text);
  else readMarkdown(page, text, syntax);
  // A MyST page is read in two passes.
  if (syntax === "myst")
    for (const items of [page.headings, page.blocks, page.code]) items.sort((a, b) => a.line - b.line);
  page.headings.forEach((heading, at, all) => {
    heading.parent = all[at - 1];
    while (heading.parent && heading.parent.depth >= heading.depth) heading.parent = heading.parent.parent;
  });
  for (const element of page.elements) page.links.push(...linksOf(element));
  return page;
}

function readMarkdown(page: Page, text: string, syntax: Syntax): void {
  if (TOO_DEEP.test(text)) throw new Error("quotes are nested 200 deep");
  const bodyStart = frontMatterLength(text);
  let source = blank(text.slice(0, bodyStart)) + text.slice(bodyStart);
  let tree: MdastNode | undefined;
  if (syntax === "python-markdown") source = preparePythonMarkdown(source);
  if (syntax === "hugo") source = prepareHugo(source, page.elements);
  if (syntax === "jekyll") source = prepareJekyll(page, source);
  if (syntax === "myst") source = prepareMyst(page, source);
  if (syntax === "mdx") {
    source = prepareMdx(source, page.comments);
    tree = hasTooManyBraces(source) ? undefined : parseMdx(page, source);
    if (!tree) source = mdxAsMarkdown(source, page.comments);
  }
  new PageReader(page, source).read(tree ?? markdownToMdast(source, { features }));
}

/** The MDX parser takes quadratic time over braces that stay open, or that crowd one paragraph. */
function hasTooManyBraces(source: string): boolean {
  let [open, inBlock] = [0, 0];
  for (const [char] of source.split("{", MAX_BRACES).length < MAX_BRACES ? [] : source.matchAll(/[{}]|\n\n/g)) {
    open = Math.max(0, open + (char === "{" ? 1 : char === "}" ? -1 : 0));
    inBlock = char === "\n\n" ? 0 : inBlock + 1;
    if (open > MAX_BRACES || inBlock > 20 * MAX_BRACES) return true;
  }
  return false;
}

function parseMdx(page: Page, source: string): MdastNode | undefined {
  try {
    return mdxToMdast(source, { features });
  } catch {
    try {
      // Plugins allow braces in formulas and directives. They are the second try, as "$5 … $10" is no formula.
      return mdxToMdast(source, { features: { ...features, math: true, directive: true } });
    } catch (error) {
      const [, line = "1", message = messageOf(error)] = /^(\d+):\d+: (.*)/.exec(messageOf(error)) ?? [];
      page.mdxProblem = { line: Number(line), message: message.replace(/ \((mdx[\w:-]+|\d+:\d+)\)| with oxc/g, "") };
      return undefined;
    }
  }
}

class PageReader {
  private readonly definitions = new Map<string, { url: string; line: number }>();
  private readonly references = new Map<string, Link["kind"]>();
  private heading: Heading | undefined;
  private block: Block | undefined;
  private linkDepth = 0;
  private isInCodeTag = false;

  constructor(
    private readonly page: Page,
    private readonly source: string,
  ) {}

  read(root: MdastNode): void {
    this.visitChildren(root, false);
    for (const [label, kind] of this.references) {
      // The definition is where a wrong target is mended.
      const definition = this.definitions.get(label);
      if (definition) this.page.links.push({ ...definition, kind });
    }
  }

  private visitChildren(node: MdastNode, isNested = true): void {
    if ("children" in node) for (const child of node.children) this.visit(child as MdastNode, isNested);
  }

  private visit(node: MdastNode, isNested: boolean): void {
    switch (node.type) {
      case "text":
        this.addText(node.value);
        break;
      case "break":
        this.addText("\n");
        break;
      case "inlineCode":
        this.addSpan(node.value, lineOf(node));
        break;
      case "paragraph":
      case "tableCell":
        this.readBlock(node, node.type === "paragraph" ? "paragraph" : "cell");
        break;
      case "heading":
        this.readHeading(node, node.depth, isNested ? "nested" : "plain");
        break;
      case "code":
        this.addCode(node);
        break;
      case "link":
      case "image":
      case "linkReference":
      case "imageReference":
        this.readLink(node);
        break;
      case "definition":
        if (!this.definitions.has(node.identifier))
          this.definitions.set(node.identifier, { url: node.url, line: lineOf(node) });
        break;
      case "html":
        if (this.block && /^<\/?(code|kbd|samp|tt)\b/.test(node.value)) this.isInCodeTag = node.value[1] !== "/";
        if (readHtml(this.page, node.value, lineOf(node))) this.markBody();
        this.addText(blank(node.value));
        break;
      case "mdxJsxFlowElement":
      case "mdxJsxTextElement":
        this.readElement(node);
        break;
      case "mdxFlowExpression":
      case "mdxTextExpression":
        if (!/^\s*\/\*[\s\S]*\*\/\s*$/.test(node.value)) this.markBody();
        else this.page.comments.push({ text: node.value.trim().slice(2, -2), line: lineOf(node) });
        break;
      case "math":
      case "inlineMath":
        this.markBody();
        break;
      default:
        this.visitChildren(node);
    }
  }

  private markBody(): void {
    if (this.heading && this.block?.kind !== "heading") this.heading.hasBody = true;
  }

  private addText(text: string): void {
    if (!this.heading?.hasBody && /\S/.test(text)) this.markBody();
    if (!this.block) return;
    this.block.text += text;
    this.block.plain += this.isInCodeTag ? CODE_MARK.repeat(text.length) : text;
  }

  private addSpan(text: string, line: number): void {
    this.markBody();
    const { block } = this;
    if (!block) return;
    this.page.spans.push({ text, line, block, offset: block.text.length, isLinkText: this.linkDepth > 0 });
    block.text += `\`${text}\``;
    block.plain += CODE_MARK.repeat(text.length + 2);
  }

  private addCode(node: Extract<MdastNode, { type: "code" }>): void {
    this.markBody();
    const start = node.position?.start.offset ?? 0;
    if (!/^ {0,3}(```|~~~)/.test(this.source.slice(start, start + 6))) return;
    const info = `${node.lang ?? ""} ${node.meta ?? ""}`.trim();
    const language = /^\{? *\.?([\w+#-]+)(?![\w=-])/.exec(info)?.[1]?.toLowerCase() ?? "";
    this.page.code.push({ language, info, text: node.value, line: lineOf(node) });
  }

  private readLink(node: Extract<MdastNode, { type: "link" | "image" | "linkReference" | "imageReference" }>): void {
    const kind = node.type.startsWith("link") ? "link" : "image";
    if ("url" in node)
      this.page.links.push({ url: node.url, line: lineOf(node), kind, ...(node.title && { title: node.title }) });
    else this.references.set(node.identifier, kind);
    this.markBody();
    this.linkDepth++;
    this.visitChildren(node);
    this.linkDepth--;
  }

  private readBlock(node: MdastNode, kind: Block["kind"]): Block {
    const outer = this.block;
    const block: Block = { kind, line: lineOf(node), text: "", plain: "", heading: this.heading };
    this.page.blocks.push(block);
    this.block = block;
    this.visitChildren(node);
    this.block = outer;
    this.isInCodeTag = false;
    return block;
  }

  private readHeading(node: MdastNode, depth: number, form: Heading["form"]): Heading {
    if (form !== "plain") this.markBody();
    const heading: Heading = { depth, text: "", literal: "", line: lineOf(node), form, hasBody: false };
    this.page.headings.push(heading);
    this.heading = heading;
    const { text, plain } = this.readBlock(node, "heading");
    heading.literal = text
      .replace(/`/g, (tick, at: number) => (plain[at] === CODE_MARK ? "" : tick))
      .replaceAll(INVISIBLE, "");
    // The source is read, because emphasis would eat the underscores of an id.
    const written = this.source.slice(node.position?.start.offset, node.position?.end.offset).split("\n")[0] ?? "";
    const attributes = /\{([^{}]*)\}[ \t#]*$/.exec(written)?.[1] ?? "";
    const isAttributeList = /^(:|\/\*)? *([#.]\S|[\w-]+=)/.test(attributes);
    heading.id = isAttributeList ? /(?:^:?|\s)(?:#|id=["']?)([^\s"'*]+)/.exec(attributes)?.[1] : undefined;
    heading.text = isAttributeList ? heading.literal.replace(/( #+ )?\{[^{}]*\}\s*$/, "").trimEnd() : heading.literal;
    return heading;
  }

  private readElement(node: MdxJsxFlowElement | MdxJsxTextElement): void {
    const name = node.name ?? "";
    const attributes: Record<string, string> = {};
    for (const attribute of node.attributes) {
      if (attribute.type !== "mdxJsxAttribute") continue;
      const { value } = attribute;
      const literal = typeof value === "string" ? value : /^\s*["'`]([^"'`$]*)["'`]\s*$/.exec(value?.value ?? "")?.[1];
      if (literal !== undefined) attributes[attribute.name.toLowerCase()] = literal;
    }
    this.page.elements.push({ name, attributes, line: lineOf(node) });
    if (name !== "a" || attributes.href) this.markBody();
    if (/^h[1-6]$/.test(name)) this.readHeading(node, Number(name[1]), "html").id = attributes.id;
    else if (!SHOWS_CODE.test(name)) this.visitChildren(node);
    else if (this.block) {
      this.isInCodeTag = true;
      this.visitChildren(node);
      this.isInCodeTag = false;
    }
  }
}

function lineOf(node: MdastNode): number {
  return node.position?.start.line ?? 1;
}

/** The line of an offset in a block's text. */
export function lineInBlock(block: Block, offset: number): number {
  return block.line + countLineEnds(block.text.slice(0, offset));
}
