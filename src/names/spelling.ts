import { squash } from "../common/text.js";

const WORD = /\p{Lu}+\d*(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\d]+/gu;
const SEPARATOR = /[.#/]|::|->/;
const ACCESSOR = /^(?:[gs]et|with|is|no|enable|disable)(?:[_-]|(?=[A-Z]))(?=\w)/i;

/** Endings that name the carrier of something's options, not a thing of its own. */
const CARRIER = /(?<=.)(?:Options|Opts|Config|Configuration|Settings|Params|Parameters|Args|Props|Builder|Request)$/;

/** What an owner's options configure: the same for `open_file`, `OpenFileOptions` and `OpenFileBuilder`. */
export function subjectOf(owner: string): string {
  return squash(owner.replace(CARRIER, ""));
}

export function carriesOptions(owner: string): boolean {
  return CARRIER.test(` ${owner}`);
}

export function wordsOf(name: string): string[] {
  return (name.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** `port` of `server.port`. */
export function lastPart(name: string): string {
  return name.split(SEPARATOR).at(-1) ?? "";
}

/** One spelling for `--dry-run`, `dryRun` and `options.dry_run`. */
export function idOf(name: string): string {
  return squash(lastPart(name));
}

/** The id without a first word that only says how it is read, set or turned off. */
export function coreOf(name: string): string {
  const last = lastPart(name).replace(/^-+/, "");
  const first = ACCESSOR.exec(last)?.[0] ?? "";
  // The pattern ignores case, but `settings` sets no `tings`.
  return squash(wordsOf(last)[0] === squash(first) ? last.slice(first.length) : last);
}

const STYLES: ((words: string[]) => string)[] = [
  (words) => words.join("-"),
  (words) => words.join("_"),
  (words) => words.join("_").toUpperCase(),
  (words) => words.map((word, at) => (at ? capitalised(word) : word)).join(""),
  (words) => words.map(capitalised).join(""),
];

/**
 * A name as a page would write it, judging by how it writes the name's siblings. `prefix` is what the page puts before
 * them all, such as `APP_` or `server.`.
 */
export function spellLike(name: string, siblings: { code: string; page: string }[]): { prefix: string; name: string } {
  const pairs = siblings.map(({ code, page }) => {
    const tail = new RegExp(`(?:--)?${wordsOf(code).join("[\\W_]*")}[?!]?$`, "i").exec(page);
    return { code, prefix: page.slice(0, tail?.index ?? 0), page: tail?.[0] ?? code };
  });
  const prefix = pairs.every((pair) => pair.prefix === pairs[0]?.prefix) ? (pairs[0]?.prefix ?? "") : "";
  // Go's flags take one dash or two.
  if (name.startsWith("--") && prefix === "-") return { prefix, name: name.slice(2) };
  if (pairs.filter(({ code, page }) => code === page).length * 2 > pairs.length && !isRestyled(pairs))
    return { prefix, name };
  const dashes = pairs.some(({ page }) => page.startsWith("--")) ? "--" : "";
  const fit = (style: (words: string[]) => string): number =>
    pairs.filter(({ page }) => dashes + style(wordsOf(page)) === page).length;
  const best = STYLES.reduce((a, b) => (fit(b) > fit(a) ? b : a));
  return { prefix, name: name.includes(".") ? name : dashes + best(wordsOf(name)) };
}

/** Names of one word look the same in most styles, so the longer ones decide. */
function isRestyled(pairs: { code: string; page: string }[]): boolean {
  const long = pairs.filter(({ code }) => wordsOf(code).length > 1);
  return long.filter(({ code, page }) => code !== page).length * 2 > long.length;
}

function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** Matches a name in any case style. */
export function patternOf(name: string): RegExp {
  return new RegExp(wordsOf(name).join("[-_.]?"), "i");
}
