import { countLineEnds, lineFinder } from "../lines.js";
import { type Block, CODE_MARK, type Heading, type Page } from "../markdown/page.js";

/** What a piece of inline markup shows. */
export type Shown = { text: string } | { code: string; isLinkText?: boolean };

export interface Inline {
  /** Global. */
  pattern: RegExp;
  read(match: RegExpExecArray, line: number): Shown;
}

/** Fills a page for the readers that go line by line. */
export class PageBuilder {
  private heading: Heading | undefined;

  constructor(
    readonly page: Page,
    private readonly inline: Inline,
  ) {}

  markBody(): void {
    if (this.heading) this.heading.hasBody = true;
  }

  addHeading(source: string, depth: number, line: number, id?: string): Heading {
    const heading: Heading = { depth, text: "", literal: "", id, line, form: "plain", hasBody: false };
    this.page.headings.push(heading);
    this.heading = heading;
    const { text, plain } = this.addBlock("heading", source, line);
    heading.text = text.replace(/`/g, (tick, at: number) => (plain[at] === CODE_MARK ? "" : tick)).trim();
    heading.literal = heading.text;
    return heading;
  }

  addCode(language: string, lines: string[], line: number): void {
    this.markBody();
    const indent = lines.reduce((least, text) => (text.trim() ? Math.min(least, indentOf(text)) : least), 999);
    const text = lines.map((one) => one.slice(indent)).join("\n");
    // These formats have a default language, so no block lacks one.
    this.page.code.push({ language: language.toLowerCase(), info: language || "default", text: text.trimEnd(), line });
  }

  addBlock(kind: Block["kind"], source: string, line: number): Block {
    if (kind !== "heading") this.markBody();
    const block: Block = { kind, line, text: "", plain: "", heading: this.heading };
    this.page.blocks.push(block);
    const add = (text: string, plain = text): void => {
      block.text += text;
      block.plain += plain;
    };
    const lineAt = lineFinder(source);
    let done = 0;
    for (const match of source.matchAll(this.inline.pattern)) {
      add(source.slice(done, match.index));
      done = match.index + match[0].length;
      const at = line + lineAt(match.index) - 1;
      const shown = this.inline.read(match, at);
      const text = ("code" in shown ? shown.code : shown.text).replaceAll("\n", " ");
      if ("code" in shown) {
        this.page.spans.push({
          text,
          line: at,
          block,
          offset: block.text.length,
          isLinkText: shown.isLinkText ?? false,
        });
        add(`\`${text}\``, CODE_MARK.repeat(text.length + 2));
      } else add(text);
      add("\n".repeat(countLineEnds(match[0])));
    }
    add(source.slice(done));
    return block;
  }
}

export function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}
