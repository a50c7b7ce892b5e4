import { readHtml } from "../markdown/html.js";
import type { Link, Page } from "../markdown/page.js";
import { PageBuilder, type Shown } from "./builder.js";

const VERBATIM = /^(?:-{4,}|\.{4,}|\+{4,}|\/{4,})$|^```/;
const DELIMITER = /^(?:={4,}|\*{4,}|_{4,}|--|[|!,:]={3,}|\+|'{3}|<{3})$/;
const DIRECTIVE = /^(ifn?def|ifeval|endif|include)::(.*?)\[(.*)\]$/;
const ITEM = /^\s*(?:[*.]+|-|\d+\.|<\d+>) +/;
const ANCHOR =
  /\[\[\[?([\p{L}_:][\p{L}\p{N}_:.-]*)(?:, *([^\]]+))?\]\]|\banchor:([^\s[]+)\[|\[[\w.%-]*#([\p{L}\p{N}_:-]+)|[[,] *id=["']?([^\s"',\]]+)/gu;
const INLINE =
  /\\(?:<<|\w+:)\S*|pass:\w*\[[^\]]{0,1000}\]|(?<![\w+])(\+{1,3})(?=[^\s+])[^\n]{1,500}?\1(?!\w)|(?<![\w"'])`\+?([^`\n]{1,500}?)\+?`|<<([\p{L}\p{N}_#/.:{][^<>,]{0,200})(?:,([^>]{0,500}))?>>|\b(xref|link|image)::?([^\s:[][^[\n]{0,500})\[([^\]]{0,1000})\]|https?:\/\/[^\s[\]<>`]*[\w/]|\[\[[^\]\n]{1,200}\]\]/gu;

export function readAsciidoc(page: Page, text: string): void {
  new AsciidocReader(
    page,
    text.split("\n").map((line) => line.trimEnd()),
  ).read();
}

class AsciidocReader {
  private readonly builder: PageBuilder;
  /** The attribute lists above the coming block. */
  private attributes = "";
  /** How many `ifdef` are open. What they hold may be for another renderer. */
  private conditions = 0;
  private at = 0;

  constructor(
    private readonly page: Page,
    private readonly lines: string[],
  ) {
    this.builder = new PageBuilder(page, { pattern: INLINE, read: (match, line) => this.readInline(match, line) });
  }

  read(): void {
    for (; this.at < this.lines.length; this.at++) {
      const line = this.lines[this.at] ?? "";
      if (line === "" || this.readMetadata(line)) continue;
      const isCode = /^\[(source|listing|literal|,)/m.test(this.attributes);
      const isComment = /^\[comment\]/m.test(this.attributes);
      if (VERBATIM.test(line) || (line === "--" && (isCode || isComment)))
        this.readVerbatim(line, isComment || line.startsWith("/"));
      else if (DELIMITER.test(line)) this.builder.markBody();
      else if (!this.readTitle(line)) this.readParagraph(line, isCode || isComment);
      this.attributes = "";
    }
  }

  /** A line that shows nothing by itself. */
  private readMetadata(line: string): boolean {
    const number = this.at + 1;
    const [, directive, , inner] = DIRECTIVE.exec(line) ?? [];
    const [, name, value = ""] =
      /^:(!?[\w-]+!?):(?: +(.*))?$/.exec(inner && directive !== "include" ? inner : line) ?? [];
    if (name !== undefined) this.page.elements.push({ name: ":", attributes: { key: name, value }, line: number });
    else if (directive === "include") {
      if (this.conditions === 0) this.page.includeLines?.set(number, "markup");
      else this.page.elements.push({ name: "include", attributes: {}, line: number });
      this.builder.markBody();
    } else if (directive === "endif") this.conditions = Math.max(0, this.conditions - 1);
    else if (directive !== undefined) this.conditions += Number(directive === "ifeval" || inner === "");
    else if (/^\/\/(?!\/\/)/.test(line)) this.page.comments.push({ text: line.slice(2), line: number });
    else if (/^\[[^\]]*\]\]?$/.test(line)) {
      this.attributes += `${line}\n`;
      this.readAnchors(line);
    } else if (/^\.[^\s.]/.test(line)) {
      this.page.names.push(this.builder.addBlock("paragraph", line.slice(1), number).text);
      this.readAnchors(line);
    } else return false;
    return true;
  }

  private readVerbatim(opening: string, isComment: boolean): void {
    const start = this.at + 1;
    const closing = this.lines.indexOf(opening.startsWith("`") ? "```" : opening, start);
    this.at = closing < 0 ? this.lines.length : closing;
    if (isComment) return;
    const body = this.lines.slice(start, this.at);
    body.forEach((line, at) => {
      if (line.startsWith("include::") && this.conditions === 0) this.page.includeLines?.set(start + at + 1, "code");
    });
    if (opening.startsWith("+")) readHtml(this.page, body.join("\n"), start + 1);
    const hasSubstitutions = /\bsubs=/.test(this.attributes);
    if (hasSubstitutions) this.readAnchors(body.join("\n"));
    const language =
      /^\[(?:source)?[^,\]]*, *([\w+-]+)(?![\w=-])/m.exec(this.attributes)?.[1] ?? /^```(\w*)/.exec(opening)?.[1];
    // What is substituted or included is not the sample that the reader sees.
    const isLiteral = !hasSubstitutions && !body.some((line) => DIRECTIVE.test(line));
    const shown = body.map((line) => line.replace(/(?:(?:\/\/|#) *)?(?:<(?:\d+|\.)> *)+$/, ""));
    this.builder.addCode(isLiteral ? (language ?? "") : "text", shown, start);
  }

  private readTitle(line: string): boolean {
    const [, marks, marked] = /^(={1,6}|#{1,6}) +(\S.*)/.exec(line) ?? [];
    const underline = this.lines[this.at + 1] ?? "";
    const isUnderlined =
      !marks && /^\w/.test(line) && /^([=~^+-])\1+$/.test(underline) && Math.abs(underline.length - line.length) < 2;
    if (marked === undefined && !isUnderlined) return false;
    this.readAnchors(line);
    const own = [...`${this.attributes}${/\[\[[^\]]+\]\]$/.exec(line)?.[0] ?? ""}`.matchAll(ANCHOR)].at(-1);
    const depth = marks?.length ?? "=-~^+".indexOf(underline.charAt(0)) + 1;
    const heading = this.builder.addHeading(
      marked?.replace(/ =+$/, "") ?? line,
      depth,
      this.at + 1,
      own?.slice(1).find(Boolean),
    );
    if (/^\[(discrete|float)/m.test(this.attributes)) heading.form = "nested";
    this.page.names.push(heading.text, marked ?? line);
    this.at += Number(isUnderlined);
    return true;
  }

  private readParagraph(first: string, isCode: boolean): void {
    const start = this.at;
    const ends = (line: string): boolean =>
      line === "" ||
      (!isCode &&
        (/^(\/\/|\[.*\]$|[a-z]?\|)/.test(line) ||
          [VERBATIM, DELIMITER, DIRECTIVE, ITEM].some((one) => one.test(line))));
    while (!ends(this.lines[this.at + 1] ?? "")) this.at++;
    const lines = this.lines.slice(start, this.at + 1);
    this.readAnchors(lines.join("\n"));
    if (isCode || (/^\s/.test(first) && !ITEM.test(first))) this.builder.addCode("", lines, start);
    else
      this.builder.addBlock(
        first.startsWith("|") ? "cell" : "paragraph",
        lines.join("\n").replace(ITEM, ""),
        start + 1,
      );
  }

  private readAnchors(text: string): void {
    for (const [, id, title, ...others] of text.matchAll(ANCHOR)) {
      this.page.labels.push(id ?? others.find(Boolean) ?? "");
      if (title) this.page.names.push(title);
    }
    for (const [, title = ""] of text.matchAll(/\breftext="?([^"\]]+)/g)) this.page.names.push(title);
  }

  private readInline(
    [whole, , code, reference, label, macro, target = "", text]: RegExpExecArray,
    line: number,
  ): Shown {
    const add = (url: string, kind: Link["kind"]): void => {
      if (this.conditions === 0) this.page.links.push({ url, line, kind });
    };
    if (code !== undefined) return { code };
    if (whole.startsWith("http")) add(whole, "href");
    if (macro === "image") add(target, "image");
    if (macro === "link" && !target.includes(" ")) add(target.replace(/^\+\+|\+\+$/g, ""), "href");
    const written = (macro === "xref" ? target : reference)?.replace(/\s+/g, " ").trim();
    if (written !== undefined) {
      // Without a `#` or a file's extension, it is an id or a title of this page.
      const isFile = written.includes("#") || (macro === "xref" ? /\.\w+$|\$/ : /\.adoc$/).test(written);
      add(isFile ? written : `#${written}`, "doc");
    }
    return { text: whole.startsWith("[[") || macro === "image" ? "" : (label ?? reference ?? text ?? whole) };
  }
}
