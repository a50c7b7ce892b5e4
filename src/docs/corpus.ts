import { cached, groupBy } from "../common/collections.js";
import { messageOf } from "../common/errors.js";
import type { Include } from "./includes/include.js";
import { findIncludes } from "./includes/index.js";
import { fencedSpans, isWithin, lineFinder } from "./lines.js";
import { isInternal, isUrl, partsOf } from "./links.js";
import type { Heading, Link, Page, Syntax } from "./markdown/page.js";
import { parsePage } from "./markdown/parse.js";
import { INVISIBLE, isInCodeSpan } from "./markdown/prepare.js";
import { isPagePath } from "./pages.js";
import { findSites } from "./sites/index.js";
import { firstFound } from "./sites/routes.js";
import {
  isMarkdown,
  OTHER,
  type Outline,
  type Reader,
  type Site,
  syntaxByExtension,
  type Target,
  unknown,
} from "./sites/site.js";
import type { Tree } from "./tree.js";

const MAX_PARTS = 200;

export interface PlacedInclude extends Include {
  line: number;
  /** Undefined when no candidate exists. */
  file: string | undefined;
  /** Whether it stands in a code block or in inline code. */
  isInCode: boolean;
}

export interface ResolvedLink extends Link {
  /** Decoded, without the `#`. */
  fragment: string;
  target: Target;
}

export interface Anchors {
  ids: Set<string>;
  whyMore: string | undefined;
}

/** The docs of a repository: its sites, pages and links. Everything is worked out once, when first asked for. */
export class Corpus implements Reader {
  readonly sites: Site[];
  /** Pages and partials, sorted. */
  readonly files: string[];
  private readonly siteByFile: Map<string, Site>;
  private readonly partials: Set<string>;
  private readonly pages = new Map<string, Page | { why: string }>();
  private readonly includes = new Map<string, PlacedInclude[]>();
  private readonly links = new Map<string, ResolvedLink[]>();
  private readonly outlines = new Map<string, Outline | undefined>();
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
      const page = read.ok ? this.parse(file, read.text, this.syntaxOf(file)) : { why: read.why };
      if (!("why" in page)) page.links.push(...(this.siteOf(file)?.moreLinks?.(page) ?? []));
      return page;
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

  includesOf(file: string, syntax = this.syntaxOf(file)): PlacedInclude[] {
    return cached(this.includes, `${syntax}:${file}`, () => {
      const text = this.tree.text(file);
      const includes = findIncludes(file, text, syntax === "rst");
      if (includes.length === 0) return [];
      const page = syntax === this.syntaxOf(file) ? this.read(file) : this.parse(file, text, syntax);
      const live = "why" in page ? undefined : page.includeLines;
      const [lineAt, code] = [lineFinder(text), fencedSpans(text)];
      return includes
        .map((include) => ({
          ...include,
          line: lineAt(include.start),
          file: include.candidates.find((candidate) => this.tree.has(candidate)),
          isInCode: live
            ? live.get(lineAt(include.start)) === "code"
            : isWithin(code, include.start) || isInCodeSpan(text, include.start),
        }))
        .filter(({ line }) => live?.has(line) ?? true);
    });
  }

  hostsOf(file: string): string[] {
    this.hosts ??= groupBy(
      this.files.flatMap((host) =>
        this.includesOf(host).flatMap((include) => (include.isInCode ? [] : { host, file: include.file })),
      ),
      (use) => use.file,
    );
    const hosts = new Set([file]);
    for (const part of hosts) for (const { host } of this.hosts.get(part) ?? []) hosts.add(host);
    return [...hosts].slice(1);
  }

  /** The links of a file that stay within the repository or its site. */
  linksOf(file: string): ResolvedLink[] {
    return cached(this.links, file, () =>
      (this.page(file)?.links ?? [])
        .filter((link) => link.kind !== "entry" && isInternal(this.siteOf(file)?.respell?.(link) ?? link))
        .map((link) => this.follow(file, link)),
    );
  }

  /** Where a link leads when it stands in `file`. */
  follow(file: string, written: Link): ResolvedLink {
    const link = this.siteOf(file)?.respell?.(written) ?? written;
    const { path, fragment } = partsOf(link);
    return { ...written, fragment, target: this.ifPublished(file, this.resolve(file, path, link)) };
  }

  /** The target as a production build has it. One draft may well link to another. */
  ifPublished(from: string, target: Target): Target {
    const hint = target.kind === "page" ? this.siteOf(target.path)?.withheld?.get(target.path) : undefined;
    const site = this.siteOf(from);
    return hint === undefined || site?.withheld?.has(from) || site?.generator === "GitHub"
      ? target
      : { kind: "missing", hint };
  }

  outlineOf(file: string, site = this.siteOf(file)): Outline | undefined {
    return cached(this.outlines, `${site?.generator}:${file}`, () => {
      const page = this.page(file);
      if (!page || !site) return undefined;
      const outline: Outline = { parts: [], headings: [] };
      this.addToOutline(outline, page, this.syntaxOf(file), site, [file]);
      return outline;
    });
  }

  /** Undefined when the page cannot be read. */
  anchorsOf(file: string, reader: Site | undefined): Anchors | undefined {
    const site = reader?.generator === "GitHub" ? reader : (this.siteOf(file) ?? reader);
    return cached(this.anchors, `${site?.generator}:${file}`, () => {
      const outline = this.outlineOf(file, site);
      if (!outline || !site) return undefined;
      const explicit = outline.parts.flatMap(({ elements }) =>
        elements.flatMap(({ name, attributes }) =>
          [attributes.id ?? [], (/^a$/i.test(name) && attributes.name) || []].flat(),
        ),
      );
      const whyMore = outline.whyUnread ?? outline.parts.map((part) => site.whyMoreAnchors?.(part)).find(Boolean);
      return { ids: new Set([...site.anchors(outline), ...explicit]), whyMore };
    });
  }

  /** Why an included file that is not listed may be there when the site is built. */
  whyMayExist(include: Include, site: Site | undefined): string | undefined {
    return (
      include.whyUnsure ??
      include.candidates.map((file) => this.tree.whyUnlisted(file)).find(Boolean) ??
      site?.whyMoreIncludes?.(include)
    );
  }

  private resolve(file: string, path: string, { url, kind }: Link): Target {
    if (url.includes(INVISIBLE) || /\{\{|\{%|\$\{|^\$|[<{][\w -]+[>}]|^%\w+%|^@[\w.]+@/.test(url))
      return unknown("it is a template");
    if (/template[^/]*$/i.test(file) && /xxx|nnn|yyyy|example/i.test(path)) return unknown("the page is a template");
    // Docsify takes a colour for a picture.
    if (path === "") return kind === "image" ? OTHER : { kind: "page", path: file };
    const from = (page: string): Target => {
      try {
        return this.siteOf(page)?.resolve(page, path, kind, this) ?? OTHER;
      } catch (error) {
        return unknown(`it failed on this link (${messageOf(error).split("\n")[0]})`);
      }
    };
    const own = from(file);
    if (
      own.kind === "page" ||
      own.kind === "other" ||
      (isUrl(kind) && (own.kind === "unknown" || path.startsWith("/")))
    )
      return own;
    // Generators differ on whether a partial's links start from it or from the page that it is in.
    const hosts = this.hostsOf(file);
    if (hosts.length === 0 && this.partials.has(file) && own.kind === "missing")
      return unknown("no page includes this partial");
    const [first = own, ...others] = hosts.map(from);
    // A role means nothing until a site takes the file in.
    return own.kind === "unknown" ? firstFound(first, ...others) : firstFound(own, first, ...others);
  }

  private addToOutline(outline: Outline, page: Page, syntax: Syntax, site: Site, chain: string[]): void {
    outline.parts.push(page);
    const includes = this.includesOf(page.path, syntax).filter(
      ({ isInCode, codeLanguage }) => !isInCode && codeLanguage === undefined,
    );
    const isRendered = site.generator !== "GitHub" || syntax === "asciidoc" || syntax === "rst";
    const inOrder: (Heading | PlacedInclude)[] = [...page.headings, ...(isRendered ? includes : [])];
    for (const item of inOrder.sort((a, b) => a.line - b.line)) {
      if ("depth" in item) outline.headings.push(item);
      else if (item.file === undefined && chain.length === 1 && this.isSurelyMissing(item, site)) continue;
      else if (item.file === undefined || outline.parts.length > MAX_PARTS)
        outline.whyUnread = "one of its includes cannot be read";
      else if (!chain.includes(item.file)) {
        const whole = this.tree.text(item.file);
        const text = item.select ? item.select(whole) : whole;
        // What has no format of its own is read as the page that takes it in.
        const isInherited = !isPagePath(item.file) && (item.syntax === "rst" || item.syntax === "asciidoc");
        const own = isInherited
          ? syntax
          : isMarkdown(item.file)
            ? site.syntax(item.file)
            : syntaxByExtension(item.file);
        const part = text ? this.parse(item.file, text, own) : undefined;
        if (part && !("why" in part)) this.addToOutline(outline, part, own, site, [...chain, item.file]);
      }
    }
  }

  /** The snippets of MkDocs may come from any base path. */
  private isSurelyMissing(include: Include, site: Site): boolean {
    return include.syntax === site.includes && include.syntax !== "mkdocs" && !this.whyMayExist(include, site);
  }

  private syntaxOf(file: string): Syntax {
    return this.siteOf(file)?.syntax(file) ?? syntaxByExtension(file);
  }

  private parse(file: string, text: string, syntax: Syntax): Page | { why: string } {
    try {
      return parsePage(file, text, syntax);
    } catch (error) {
      return { why: `cannot be parsed (${messageOf(error)})` };
    }
  }
}
