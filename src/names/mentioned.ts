import { cached } from "../common/collections.js";
import { squash } from "../common/text.js";
import { fencedSpans } from "../docs/lines.js";
import { isForeign, isHistory } from "../docs/pages.js";
import { isSample } from "../repos/folders.js";
import type { DocsPage } from "./input.js";
import { autodocIn, type Extent, printsHelp } from "./lists/autodoc.js";
import { isManPage, manAsMarkdown } from "./lists/other-formats.js";
import { coreOf, idOf, lastPart, wordsOf } from "./spelling.js";

const TOKEN = /[A-Za-z]\w*(?:-\w+)*/g;
/** Code spans, bold words, indented code, headings and the starts of items and rows. */
const SET_APART =
  /`[^`\n]+`|<code>[^<]+|>[\w.-]+<|\*\*[^*\n]+\*\*|^(?: {3}|\t|#|\s*\.\. ).*|^\s*[|*-] *[\w.-]+|--[\w-]+/gm;
/** A cell or bold phrase that is a few plain words: `Max retries` documents `max_retries`. */
const TITLE = /(?:\| *|\*\*)([A-Za-z]+(?: [A-Za-z]+){1,4}) *(?=$|\||\*\*)/gm;

/** These mark an id as the end of a longer name, and as what an accessor gets or sets. */
const [ENDING, ACCESSED] = ["_", "~"];

const OTHER_DOCS =
  /(^|\/)[\w.-]*(openapi|swagger)[\w.-]*\.(ya?ml|json)$|\.(pod|scd|ronn|texi|org|qmd|rmd)$|(^|\/)(docs?|man(ual)?)\/.*\.(txt|html?|xml|ipynb)$/i;
/** A site's templates, and source files that are rendered as pages. */
const NOT_PROSE = /(^|\/)_?(templates|layouts|themes?|overrides)\/|\.(rs|py|java|[jt]s)\.html$/;

/** Docs that are no page of a site, but tell users of names all the same: man pages, OpenAPI, notebooks and the like. */
export function isOtherDocs(path: string): boolean {
  return (
    (isManPage(path) || OTHER_DOCS.test(path)) &&
    !NOT_PROSE.test(path) &&
    ![isForeign, isHistory, isSample].some((is) => is(path))
  );
}

/** What the docs mention, in any case style. */
export class Mentioned {
  /** A generator prints the help text of the command line. */
  hasHelp = false;
  private readonly pagesById = new Map<string, DocsPage[]>();
  private readonly idsByToken = new Map<string, string[]>();
  private readonly setApart = new Map<DocsPage, Set<string>>();
  private readonly printed = new Map<string, Set<Extent>>();

  add(page: DocsPage): void {
    const text = isManPage(page.path) ? manAsMarkdown(page.text) : page.text.replaceAll("\\_", "_");
    const titles = [...text.matchAll(TITLE)].map((match) => squash(match[1] as string));
    for (const id of [...this.idsIn(text), ...titles]) {
      const pages = cached(this.pagesById, id, () => []);
      if (pages.at(-1) !== page) pages.push(page);
    }
    this.hasHelp ||= printsHelp(text);
    for (const [name, extent] of autodocIn(text).printed) cached(this.printed, name, () => new Set()).add(extent);
  }

  /** The pages that have a name, also after a prefix or as an accessor. One word counts on `home`, or else only as code. */
  pagesWith(name: string, home: DocsPage): DocsPage[] {
    const words = wordsOf(lastPart(name));
    const [id, core] = [idOf(name), coreOf(name)];
    const ids = new Set([squash(name), id, `${ENDING}${id}`, `${ACCESSED}${id}`, `${ACCESSED}${core}`]);
    // What is set or turned off is known by its bare name. What is got may be a type that has that name.
    if (/^(set|with|no)$/.test(words[0] ?? "") && (words.length > 2 || name.startsWith("--"))) ids.add(core);
    return [...ids].flatMap((id) => {
      const isWord = id === words.at(-1);
      return (this.pagesById.get(id) ?? []).filter((page) => !isWord || page === home || this.setApartOn(page).has(id));
    });
  }

  /** How much a generator prints of the module, class or function of this name. */
  printedOf(name: string): Extent[] {
    return [...(this.printed.get(name) ?? [])];
  }

  private setApartOn(page: DocsPage): Set<string> {
    return cached(this.setApart, page, () => {
      const samples = fencedSpans(page.text).map(({ start, end }) => page.text.slice(start, end));
      return this.idsIn([...samples, ...(page.text.match(SET_APART) ?? [])].join("\n"));
    });
  }

  private idsIn(text: string): Set<string> {
    const ids = new Set<string>();
    for (const token of new Set(text.match(TOKEN)))
      for (const id of cached(this.idsByToken, token, () => endingsOf(token))) ids.add(id);
    return ids;
  }
}

/** `APP_MAX_SIZE` also mentions `max_size`, and `getMaxSize` does too. */
function endingsOf(token: string): string[] {
  const parts = token.slice(0, 200).split(/[-_]+/);
  const endings = parts
    .slice(1, /^[A-Z\d_]+$/.test(token) ? undefined : -1)
    .map((_, at) => parts.slice(at + 1).join(""));
  const [id, core] = [squash(token), coreOf(token)];
  return [id, ...endings.map((ending) => ENDING + squash(ending)), ...(core === id ? [] : [ACCESSED + core])];
}
