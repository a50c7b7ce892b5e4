import { reasonToSkip } from "../code/file-kinds.js";
import { cached } from "../common/collections.js";
import { squash } from "../common/text.js";
import type { Citation, Finding } from "../findings/finding.js";
import { RepoView, TELLING_QUOTE } from "../findings/repo-view.js";
import type { Audit } from "./context.js";

/**
 * What became of cited code. `present`: the quote is in its repository. `edited`: its file has the names, in other
 * lines. `gone`: the whole repository was searched, and lacks both. `unknown`: none of these could be seen.
 */
export type CodeFate = { kind: "present" | "edited" | "gone" } | { kind: "unknown"; why: string };

/** The least conclusive first: one citation that stands keeps a finding open. */
const FATES = ["present", "unknown", "edited", "gone"];

/** The areas of an audit share what was read. */
const VIEWS = new WeakMap<Audit, Map<string, RepoView>>();

/** Looks open findings up in today's code. */
export class CodeLookup {
  constructor(private readonly audit: Audit) {}

  async fateOf(finding: Finding): Promise<CodeFate> {
    const fates: CodeFate[] = [];
    for (const citation of finding.evidence) fates.push(await this.#fateOf(citation, finding));
    return fates.sort((a, b) => FATES.indexOf(a.kind) - FATES.indexOf(b.kind))[0] ?? { kind: "present" };
  }

  /** Whether one of a finding's names is gone from the whole repository. */
  async hasLost(finding: Finding, name: string): Promise<boolean> {
    const quoting = finding.evidence.filter(({ quote }) => squash(quote).includes(squash(name)));
    const evidence = quoting.length > 0 ? quoting : finding.evidence;
    return (await this.fateOf({ ...finding, names: [name], evidence })).kind === "gone";
  }

  /** Why the rules could not read a file, as a sentence. Undefined when they could. */
  async whyUnread({ repo, path }: Pick<Citation, "repo" | "path">): Promise<string | undefined> {
    const view = this.viewOf(repo);
    if (!view) return `The repository \`${repo}\` is not in the config.`;
    const read = view.read(path);
    const why = "why" in read ? read.why : reasonToSkip(path, read.text);
    return (await view.whyUnseen(path)) ?? (why && `\`${path}\` ${why}.`);
  }

  viewOf(name: string): RepoView | undefined {
    const { workspace, evidence } = this.audit;
    const repo = workspace.repos.get(name);
    const views = VIEWS.get(this.audit) ?? new Map<string, RepoView>();
    VIEWS.set(this.audit, views);
    return repo && cached(views, name, () => new RepoView(repo, () => evidence.files(repo)));
  }

  async #fateOf(citation: Citation, finding: Finding): Promise<CodeFate> {
    const { repo, path, quote } = citation;
    const view = this.viewOf(repo);
    if (view?.holds(path, quote)) return { kind: "present" };
    const read = view?.read(path);
    if (!view || !read || (await view.whyUnseen(path)) || ("why" in read && view.has(path))) {
      return { kind: "unknown", why: (await this.whyUnread(citation)) ?? "" };
    }
    const text = "text" in read ? read.text : undefined;
    const isTelling = text === undefined || squash(quote).length >= TELLING_QUOTE;
    if (isTelling && (await view.othersHolding(quote, citation)).length > 0) return { kind: "present" };
    // A rule may spell a name as only the docs do, with a prefix. That the code lacks it says nothing.
    const names = finding.names.map(inAnyCase).filter((name) => finding.origin === "model" || name.test(quote));
    if (text !== undefined && (names.length === 0 || names.some((name) => name.test(text)))) return { kind: "edited" };
    // One absent submodule, such as a site's theme, must not keep open all that is removed from files in plain sight.
    const [spot] = text === undefined ? await view.blindSpots() : [];
    const why =
      (await whereItMayBe(view, citation, finding)) ??
      (spot && `\`${path}\` is not there, and may have moved. ${spot.why}`);
    return why === undefined ? { kind: "gone" } : { kind: "unknown", why };
  }
}

/** Code is often edited as it moves. A common name, such as `timeout`, needs its owner or a like line beside it. */
async function whereItMayBe(
  view: RepoView,
  citation: Citation,
  { names, owner }: Finding,
): Promise<string | undefined> {
  // Another function may well have an option of the same name.
  const isRemovedInPlace = Boolean(owner) && view.has(citation.path);
  const quoted = wordsOf(citation.quote);
  const isLike = (line: string): boolean =>
    2 * wordsOf(line).filter((word) => quoted.includes(word)).length > quoted.length;
  for (const name of names) {
    const pattern = inAnyCase(name);
    for (const file of await view.othersHolding(name, citation)) {
      const read = view.read(file);
      const text = "text" in read ? read.text : "";
      const lines = text.split("\n").filter((line) => pattern.test(line));
      const isItself = (owner && inAnyCase(owner).test(text)) || (isCompound(name) && !isRemovedInPlace);
      if (lines.some((line) => isItself || isLike(line)))
        return `\`${name}\` has left \`${citation.path}\`, but may have moved to \`${file}\`.`;
    }
  }
  return undefined;
}

function wordsOf(text: string): string[] {
  return [...new Set(text.match(/[\p{L}\p{N}_]+/gu))];
}

/** A name of several words, which prose and other code do not use by chance. */
export function isCompound(name: string): boolean {
  return /[a-z][A-Z]|\w[_-]\w/.test(name);
}

/** Docs spell `getRetryLimit` as `retry-limit`, so a name may also be the end of a longer one in camel case. */
export function inAnyCase(name: string): RegExp {
  const letters = [...squash(name)].map((letter) => `[${letter}${letter.toUpperCase()}]`).join("[-_.]?");
  const start = isCompound(name) ? "(?:(?<![A-Za-z0-9])|(?<=[a-z])(?=[A-Z]))" : "(?<![A-Za-z0-9])";
  return new RegExp(`${start}${letters}(?![A-Za-z0-9])`, "u");
}
