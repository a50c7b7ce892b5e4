import { readHtml } from "../markdown/html.js";
import type { Page } from "../markdown/page.js";
import { indentOf, PageBuilder, type Shown } from "./builder.js";
import { codeLanguage, isVerbatim, readDirective, readRole, splitOptions, splitTitle } from "./sphinx.js";

const ADORNMENT = /^([!-/:-@[-`{-~])\1+$/;
const MARKER = /^(?:(?:[-*+•|]|\(?(?:\d+|#|[a-z])[.)]) +)+/;
const INLINE =
  /(?<![\p{L}\p{N}\\`])(?:``(?=\S)([\s\S]{1,1000}?)``(?!`)|(?::([\w:+.-]{1,60}):)?`(?=[^\s`])((?:\\.|[^`\\]){1,1000})`(__?|:[\w:-]+:)?)|(?<=^|[\s(])([A-Za-z][A-Za-z\d.-]{0,60})_(?=$|[\s),;]|\.(?:\s|$))|https?:\/\/[^\s<>`]*[\w/]/gu;

/** Reads reStructuredText into the page. `firstLine` is for a part of a MyST page. */
export function readRst(page: Page, text: string, firstLine = 1): void {
  new RstReader(
    page,
    text
      .replaceAll("\t", "        ")
      .split("\n")
      .map((line) => line.trimEnd()),
    firstLine,
  ).read();
}

class RstReader {
  private readonly builder: PageBuilder;
  /** The adornments of titles, whose order of first use gives their levels. */
  private readonly styles: string[] = [];
  private at = 0;

  constructor(
    private readonly page: Page,
    private readonly lines: string[],
    private readonly firstLine: number,
  ) {
    this.builder = new PageBuilder(page, { pattern: INLINE, read: (match, line) => this.readInline(match, line) });
  }

  read(): void {
    while (this.at < this.lines.length) {
      const line = this.lines[this.at] ?? "";
      const text = line.trimStart().replace(MARKER, "");
      const column = line.length - text.length;
      if (text === "") this.at++;
      else if (this.readTitle()) continue;
      else if (/^(\.\.( |$)|__ )/.test(text)) this.readExplicit(text, column);
      else if (/^\s*(\+[-=]{2}|=+ +=+)/.test(line)) this.readTable();
      else if (text.startsWith(">>>")) this.at = this.endOf((next) => next !== "");
      else this.readParagraph(text, column);
    }
  }

  private get line(): number {
    return this.firstLine + this.at;
  }

  /** The index of the first later line that does not belong. */
  private endOf(belongs: (line: string) => boolean): number {
    let end = this.at + 1;
    while (end < this.lines.length && belongs(this.lines[end] ?? "")) end++;
    return end;
  }

  private readTitle(): boolean {
    const [first = "", second = "", third] = this.lines.slice(this.at, this.at + 3);
    const hasOverline = ADORNMENT.test(first) && third === first && second !== "";
    const hasUnderline =
      ADORNMENT.test(second.trim()) &&
      indentOf(first) === indentOf(second) &&
      second.trim().length >= Math.min(first.trim().length, 4);
    if (!hasOverline && !hasUnderline) return false;
    const style = hasOverline ? first.slice(0, 2) : second.slice(-1);
    if (!this.styles.includes(style)) this.styles.push(style);
    const title = (hasOverline ? second : first).trim();
    this.page.names.push(
      this.builder
        .addHeading(title, this.styles.indexOf(style) + 1, this.line + Number(hasOverline))
        .text.replace(/\\(.)/g, "$1"),
    );
    this.at += hasOverline ? 3 : 2;
    return true;
  }

  private readExplicit(text: string, column: number): void {
    const end = this.endOf((line) => line === "" || indentOf(line) > column);
    const [, substitution, name, argument = ""] =
      /^\.\. +(?:\|([^|]+)\| +)?([\w:.+-]+?) ?::(?: +(.*))?$/.exec(text) ?? [];
    const target = /^(?:\.\. +_(?:`([^`]+)`|((?:\\.|[^\\])+?)) ?:|__)(?: +(.*))?$/.exec(text);
    if (substitution !== undefined) this.page.names.push(substitution);
    if (name !== undefined && !target) this.readDirective(name.toLowerCase(), argument, end);
    else if (target) this.readTarget(target);
    else if (/^\.\. +\[[^\]]+\]/.test(text)) {
      this.page.names.push(text.slice(text.indexOf("[") + 1, text.indexOf("]")).replace("#", ""));
      this.readParagraph(text.slice(3), column);
    } else {
      this.page.comments.push({ text: text.slice(2), line: this.line });
      // An empty comment only ends what came before.
      this.at = text === ".." && this.lines[this.at + 1] === "" ? this.at + 1 : end;
    }
  }

  private readTarget([, quoted, bare, first = ""]: RegExpExecArray): void {
    const indent = indentOf(this.lines[this.at] ?? "");
    const end = this.endOf((line) => indentOf(line) > indent && !/^\s*\.\. /.test(line));
    const url = [first, ...this.lines.slice(this.at + 1, end)].map((line) => line.trim()).join("");
    const name = (quoted ?? bare ?? "_").replace(/\\(.)/g, "$1");
    // A target that ends in an underscore is another name for a target.
    const isAlias = /^(`.*`|[\w.-]+)_$/.test(url);
    (url === "" || isAlias ? this.page.labels : this.page.names).push(name);
    if (url !== "" && !isAlias) this.addUrl(url, this.line);
    this.at = end;
  }

  private readDirective(name: string, written: string, end: number): void {
    const block = this.lines.slice(this.at + 1, end);
    // A long path may go on in the next line.
    const wrapped = /^(image|figure)$/.test(name) && /^\s+[^\s:]\S*$/.test(block[0] ?? "") ? block.splice(0, 1) : [];
    const { options, count } = splitOptions(block);
    const skipped = 1 + wrapped.length + count;
    const argument = written + (wrapped[0]?.trim() ?? "");
    const directive = {
      name,
      argument,
      options,
      line: this.line,
      body: block.slice(count),
      bodyLine: this.line + skipped,
    };
    readDirective(this.page, directive);
    const language = codeLanguage(directive);
    if (language !== undefined) this.builder.addCode(language, directive.body, directive.bodyLine - 1);
    if (name === "raw") readHtml(this.page, directive.body.join("\n"), directive.bodyLine);
    this.builder.markBody();
    if (isVerbatim(name) || name === "parsed-literal") this.at = end;
    else if (argument.includes("`") || (/^(note|warning|tip|seealso|important)$/.test(name) && argument))
      this.readParagraph(argument, indentOf(this.lines[this.at] ?? "") + 1, true);
    else this.at += skipped;
  }

  /** Cell by cell and line by line, so markup that wraps in a cell is passed over. */
  private readTable(): void {
    for (const end = this.endOf((line) => line !== ""); this.at < end; this.at++)
      for (const cell of (this.lines[this.at] ?? "").split(/(?:^|\s)\|(?:\s|$)|\s{2,}/)) {
        const label = /^\.\. _([^:]+):$/.exec(cell.trim())?.[1];
        if (label) this.page.labels.push(label);
        else if (/\w/.test(cell)) this.builder.addBlock("cell", cell.trim(), this.line);
      }
  }

  private readParagraph(first: string, column: number, isHanging = /^(:[^:`]+:|\[[^\]]+\]) /.test(first)): void {
    const isItem = column > indentOf(this.lines[this.at] ?? "");
    const end = this.endOf(
      (line) =>
        line !== "" &&
        !/^\s*\.\. /.test(line) &&
        (isHanging || indentOf(line) === column || (isItem && indentOf(line) >= column && !MARKER.test(line.trim()))),
    );
    const source = [first, ...this.lines.slice(this.at + 1, end).map((line) => line.trim())].join("\n");
    for (const [, name = ""] of source.matchAll(/(?<!\S)_`([^`]+)`/g)) this.page.names.push(name);
    if (!ADORNMENT.test(source)) this.builder.addBlock("paragraph", source, this.line);
    this.at = end - 1;
    if (source.endsWith("::")) {
      const after = this.endOf((line) => line === "" || indentOf(line) > column);
      this.builder.addCode("", this.lines.slice(end, after), this.line);
      this.at = after;
    } else this.at = end;
  }

  private readInline([whole, literal, role, text, suffix, word]: RegExpExecArray, line: number): Shown {
    if (literal !== undefined) return { code: literal };
    if (word !== undefined) this.page.links.push({ url: word, line, kind: "name" });
    if (text === undefined) {
      if (word === undefined) this.addUrl(whole, line);
      return { text: word ?? whole };
    }
    const { title, target } = splitTitle(text);
    if (!suffix?.startsWith("_")) {
      const name = role ?? suffix?.slice(1, -1) ?? "";
      return readRole(this.page, name, text, line)
        ? { text: title }
        : { code: title, isLinkText: !/^(file|code|)$/.test(name) };
    }
    if (text.endsWith(">")) {
      if (suffix === "_") this.page.names.push(title);
      if (/^[^/]*[^\\]_$/.test(target)) this.page.links.push({ url: target.slice(0, -1), line, kind: "name" });
      else this.addUrl(target.replaceAll(" ", ""), line);
    } else if (suffix === "_") this.page.links.push({ url: target.replace(/\\(.)/g, "$1"), line, kind: "name" });
    return { text: title };
  }

  private addUrl(url: string, line: number): void {
    if (!/^[\w.+-]+@[\w.-]+$/.test(url)) this.page.links.push({ url: url.replace(/\\(.)/g, "$1"), line, kind: "href" });
  }
}
