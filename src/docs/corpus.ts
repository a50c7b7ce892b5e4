import { cached, groupBy } from "../common/collections.js";
import { messageOf } from "../common/errors.js";
import type { Include } from "./includes/include.js";
import { findIncludes } from "./includes/index.js";
import { fencedSpans, isWithin, lineFinder } from "./lines.js";
import type { Heading, Link, Page } from "./markdown/page.js";
import { parsePage } from "./markdown/parse.js";
import { HUGO_REF, INVISIBLE, isInCodeSpan } from "./markdown/prepare.js";
import { findSites } from "./sites/index.js";
import { firstFound } from "./sites/routes.js";
import { isMarkdown, OTHER, type Outline, type Site, type Target, unknown } from "./sites/site.js";
import type { Tree } from "./tree.js";

const MAX_PARTS = 200;

interface PlacedInclude extends Include {
  line: number;
  /** Undefined when no candidate exists. */
  file: string | undefined;
  /** Whether it stands in a code block or in inline code. */
  isInCode: boolean;
}

interface ResolvedLink extends Link {
  /** Decoded, without the `#`. */
  fragment: string;
  target: Target;
}

export interface Anchors {
  ids: Set<string>;
  whyMore: string | undefined;
}

/** The Markdown of a repository: its sites, pages and links. Everything is worked out once, when first asked for. */
export class Corpus {
  readonly sites: Site[];
  /** Pages and partials, sorted. */
  readonly files: string[];
  private readonly siteByFile: Map<string, Site>;
  private readonly partials: Set<string>;
  private readonly pages = new Map<string, Page | { why: string }>();
  private readonly includes = new Map<string, PlacedInclude[]>();
  private readonly links = new Map<string, ResolvedLink[]>();
  private readonly anchors = new Map<string, Anchors | undefined>();
  private hosts: Map<string | undefined, { host: string }[]> | undefined;

  constructor(readonly tree: Tree) {
    this.sites = findSites(tree);
    this.siteByFile = new Map(
      this.sites.flatMap((site) => [...site.pages, ...site.partials].map((file) => [file, site])),
    );
    this.partials = new Set(this.sites.flatMap((site) => site.partials));
    this.files = [...this.siteByFile.keys()].sort();
  }

  siteOf(file: string): Site | undefined {
    return this.siteByFile.get(file);
  }

  /** `why` completes a sentence that starts with the file's name. */
  read(file: string): Page | { why: string } {
    return cached(this.pages, file, () => {
      const read = this.tree.read(file);
      return read.ok ? this.parse(file, read.text, this.siteOf(file)) : { why: read.why };
    });
  }

  page(file: string): Page | undefined {
    const page = this.read(file);
    return "why" in page ? undefined : page;
  }

  /** Whether a file is only a part of other pages. */
  isPartial(file: string): boolean {
    return this.partials.has(file) || this.hostsOf(file).length > 0;
  }

  includesOf(file: string): PlacedInclude[] {
    return cached(this.includes, file, () => {
      const text = this.tree.text(file);
      const includes = findIncludes(file, text);
      if (includes.length === 0) return [];
      const [lineAt, code] = [lineFinder(text), fencedSpans(text)];
      return includes.map((include) => ({
        ...include,
        line: lineAt(include.start),
        file: include.candidates.find((candidate) => this.tree.has(candidate)),
        isInCode: isWithin(code, include.start) || isInCodeSpan(text, include.start),
      }));
    });
  }

  /** The files that include this one. */
  hostsOf(file: string): string[] {
    this.hosts ??= groupBy(
      this.files.flatMap((host) =>
        this.includesOf(host).flatMap((include) => (include.isInCode ? [] : { host, file: include.file })),
      ),
      (use) => use.file,
    );
    return [...new Set(this.hosts.get(file)?.map(({ host }) => host))];
  }

  /** The links of a file that stay within the repository or its site. */
  linksOf(file: string): ResolvedLink[] {
    return cached(this.links, file, () =>
      (this.page(file)?.links ?? [])
        .filter(({ url }) => url !== "" && (url.startsWith(HUGO_REF) || !/^([a-z][a-z\d+.-]*:|\/\/)/i.test(url)))
        .map((link) => this.follow(file, link)),
    );
  }

  /** Where a link leads when it stands in `file`. */
  follow(file: string, link: Link): ResolvedLink {
    const [address = "", ...rest] = link.url.split("#");
    const fragment = decoded(rest.join("#").split(":~:")[0] ?? "");
    return { ...link, fragment, target: this.resolve(file, decoded(address.split("?")[0] ?? ""), link) };
  }

  /** Undefined when the page cannot be read. */
  anchorsOf(file: string, reader: Site | undefined): Anchors | undefined {
    const site = reader?.generator === "GitHub" ? reader : (this.siteOf(file) ?? reader);
    return cached(this.anchors, `${site?.generator}:${file}`, () => {
      const page = this.page(file);
      if (!page || !site) return undefined;
      const outline: Outline = { parts: [], headings: [] };
      const whyUnread = this.addToOutline(outline, page, site, [file]);
      const explicit = outline.parts.flatMap(({ elements }) =>
        elements.flatMap(({ name, attributes }) =>
          [attributes.id ?? [], (/^a$/i.test(name) && attributes.name) || []].flat(),
        ),
      );
      const whyMore = whyUnread ?? outline.parts.map((part) => site.whyMoreAnchors?.(part)).find(Boolean);
      return { ids: new Set([...site.anchors(outline), ...explicit]), whyMore };
    });
  }

  private resolve(file: string, path: string, { url, kind }: Link): Target {
    if (url.includes(INVISIBLE) || /\{\{|\{%|\$\{|^\$|[<{][\w -]+[>}]|^%\w+%|^@[\w.]+@/.test(url))
      return unknown("it is a template");
    if (path === "") return { kind: "page", path: file };
    const own = this.siteOf(file)?.resolve(file, path, kind) ?? OTHER;
    if (own.kind !== "missing" || path.startsWith("/")) return own;
    // Generators differ on whether a partial's links start from it or from the page that it is in.
    const hosts = this.hostsOf(file);
    if (hosts.length === 0 && this.partials.has(file)) return unknown("no page includes this partial");
    return firstFound(own, ...hosts.map((host) => this.siteOf(host)?.resolve(host, path, kind) ?? own));
  }

  /** Returns why a part is missing from the outline, if one is. */
  private addToOutline(outline: Outline, page: Page, site: Site, chain: string[]): string | undefined {
    outline.parts.push(page);
    const includes = this.includesOf(page.path).filter(
      ({ isInCode, codeLanguage }) => !isInCode && codeLanguage === undefined,
    );
    const inOrder: (Heading | PlacedInclude)[] = [...page.headings, ...(site.generator === "GitHub" ? [] : includes)];
    let why: string | undefined;
    for (const item of inOrder.sort((a, b) => a.line - b.line)) {
      if ("depth" in item) outline.headings.push(item);
      else if (item.file === undefined || outline.parts.length > MAX_PARTS) why = "one of its includes cannot be read";
      else if (!chain.includes(item.file)) {
        const whole = this.tree.text(item.file);
        const text = item.select ? item.select(whole) : whole;
        const part = text ? this.parse(item.file, text, isMarkdown(item.file) ? site : undefined) : undefined;
        if (part && !("why" in part)) why = this.addToOutline(outline, part, site, [...chain, item.file]) ?? why;
      }
    }
    return why;
  }

  private parse(file: string, text: string, site: Site | undefined): Page | { why: string } {
    try {
      return parsePage(file, text, site?.syntax(file) ?? "markdown");
    } catch (error) {
      return { why: `cannot be parsed (${messageOf(error)})` };
    }
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A lone percent sign stands for itself.
    return text;
  }
}
