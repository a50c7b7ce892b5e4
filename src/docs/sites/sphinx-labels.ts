import { normalName } from "../markup/sphinx.js";
import { isForeign } from "../pages.js";
import type { Tree } from "../tree.js";
import { OTHER, type Reader, type Target } from "./site.js";

const BUILT_IN = ["genindex", "modindex", "py-modindex", "search"];
/** Docstrings, notebooks and templates become parts of pages too. */
const MAY_HOLD_LABELS = /\.(pyi?|pyx|ipynb|rst|md|txt|inc|in|c|cc|cpp|h|hpp|js|ts|cmake|ya?ml|j2|jinja2?|\w+_t)$/;
const MAX_STRAYS = 5;
const LABEL = /\.\. +_`?([^\n`]{1,200}?)`?:(?=\s|\\n|["']|$)|\(([^\s()]{1,200})\)=|:name: +([^\n"]{1,200})/g;

/** The labels of a Sphinx site, read when first asked for. */
export class Labels {
  private own: Map<string, Target> | undefined;
  private elsewhere: Set<string> | undefined;
  private undefinedCount: number | undefined;

  /** `labelOfTitle` is for sites where each title is a label. */
  constructor(
    private readonly tree: Tree,
    private readonly pages: string[],
    private readonly labelOfTitle?: (page: string, title: string) => string,
  ) {}

  find(label: string, reader: Reader): Target | undefined {
    const name = normalName(label);
    return this.ofPages(reader).get(name) ?? (this.outsidePages().has(name) ? OTHER : undefined);
  }

  /** Whether few references lack their label. Where an extension or another project supplies labels, many do. */
  areMostlyKnown(reader: Reader): boolean {
    this.undefinedCount ??= new Set(
      this.pages
        .flatMap((page) => reader.outlineOf(page)?.parts.flatMap(({ links }) => links) ?? [])
        .flatMap(({ kind, url }) => (kind === "label" && !url.includes(":") && !this.find(url, reader) ? url : [])),
    ).size;
    return this.undefinedCount <= MAX_STRAYS;
  }

  /** Whether it starts with the same word as several of the site's own, as `conf-port` among `conf-…`. */
  isOfAFamily(label: string, reader: Reader): boolean {
    const start = /^[a-z\d]+[-_]/.exec(normalName(label))?.[0];
    return start !== undefined && [...this.ofPages(reader).keys()].filter((own) => own.startsWith(start)).length > 1;
  }

  ofPages(reader: Reader): Map<string, Target> {
    if (this.own) return this.own;
    this.own = new Map(BUILT_IN.map((name) => [name, OTHER]));
    for (const path of this.pages) {
      const { parts = [], headings = [] } = reader.outlineOf(path) ?? {};
      const titles = headings.flatMap(({ text }) => this.labelOfTitle?.(path, text) ?? []);
      for (const label of [...parts.flatMap(({ labels }) => labels), ...titles])
        this.own.set(normalName(label), { kind: "page", path });
    }
    return this.own;
  }

  private outsidePages(): Set<string> {
    if (this.elsewhere) return this.elsewhere;
    const pages = new Set(this.pages);
    const files = this.tree.files.filter((file) => MAY_HOLD_LABELS.test(file) && !pages.has(file) && !isForeign(file));
    const matches = files.flatMap((file) => [...this.tree.text(file).matchAll(LABEL)]);
    this.elsewhere = new Set(matches.map(([, ...names]) => normalName(names.find(Boolean) ?? "")));
    return this.elsewhere;
  }
}
