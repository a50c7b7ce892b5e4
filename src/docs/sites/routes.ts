import path from "node:path";
import { cached } from "../../common/collections.js";
import { nearest } from "../../common/nearest.js";
import { dig, listAt, stringAt } from "../data.js";
import { isPagePath } from "../pages.js";
import { folderOf, foldersAbove, join, nameOf, type Tree, within } from "../tree.js";
import { OTHER, type Target, unknown } from "./site.js";

const MAX_COMPARED = 500;

/** A URL's path as a browser at `base` reads it. */
export function absoluteUrl(base: string, url: string): string {
  return path.posix.join("/", url.startsWith("/") ? "" : base.slice(0, base.lastIndexOf("/") + 1), url);
}

/** The path of a site's address. */
export function basePath(address = ""): string {
  return address.replace(/^(\w+:)?\/\/[^/]*/, "");
}

/** The path under a site's base, such as `/project/`; undefined when it lies outside. */
export function underBase(base: string, url: string): string | undefined {
  const prefix = `/${join(base)}`;
  if (prefix === "/") return url;
  return url === prefix || url.startsWith(`${prefix}/`) ? url.slice(prefix.length) || "/" : undefined;
}

/** The first that is not missing; else the first. */
export function firstFound(first: Target, ...others: Target[]): Target {
  const all = [first, ...others];
  return (
    all.find(({ kind }) => kind === "page" || kind === "other") ?? all.find(({ kind }) => kind === "unknown") ?? first
  );
}

/** A link that names a file of the repository, written in a page in `folder`. */
export function fileTarget(tree: Tree, folder: string, url: string): Target {
  const file = join(folder, url);
  if (tree.exists(file)) return { kind: isPagePath(file) && tree.has(file) ? "page" : "other", path: file };
  const why = tree.whyUnlisted(file);
  if (why) return unknown(why);
  const match = tree.nearest(file);
  const suggestion = match && path.posix.relative(`/${folder}`, `/${match}`);
  return { kind: "missing", suggestion: suggestion && url.startsWith("/") ? `/${suggestion}` : suggestion };
}

/** The URLs that a site serves. A trailing slash or `index.html` makes no difference. */
export class Routes {
  private readonly targets = new Map<string, Target>();
  private readonly patterns: { segments: string[]; target: Target }[] = [];
  private readonly byName = new Map<string, string[]>();
  private readonly byFolder = new Map<string, string[]>();
  private readonly sources: { folder: string; url: string }[] = [];
  /** Set when something that we do not run may add routes. A URL among known pages is still judged. */
  whyMore: string | undefined;
  /** Set when no URL can be ruled out. */
  whyAny: string | undefined;

  /** By page, a sentence on why a production build leaves it out. Its URL is free for another target. */
  readonly withheld = new Map<string, string>();

  constructor(private readonly tree: Tree) {}

  /** The first target of a URL wins. */
  add(url: string, target: Target = OTHER): void {
    const key = keyOf(url);
    if (this.targets.has(key) && !this.isWithheld(this.targets.get(key))) return;
    this.targets.set(key, target);
    if (target.kind !== "page" && !(target.kind === "other" && target.path)) return;
    cached(this.byName, nameOf(key).toLowerCase(), () => []).push(key);
    cached(this.byFolder, folderOf(key), () => []).push(nameOf(key));
  }

  addPage(url: string, file: string): void {
    this.add(url, { kind: "page", path: file });
  }

  /** `:name` and `[name]` stand for one segment; `*`, `:name*` and `[...name]` for the rest. */
  addPattern(pattern: string, target: Target = OTHER): void {
    if (/[:*[(]/.test(pattern)) this.patterns.push({ segments: keyOf(pattern).split("/"), target });
    else this.add(pattern, target);
  }

  /** A folder whose files are served as they are. */
  addStatic(folder: string, url = ""): void {
    for (const file of this.tree.under(folder))
      this.add(join(url, within(folder, file)), { kind: "other", path: file });
    this.addSource(folder, url);
    this.addRedirectsFile(join(folder, "_redirects"));
  }

  /** A folder that maps to URLs, so that what git ignores in it counts as generated, not missing. */
  addSource(folder: string, url = ""): void {
    this.sources.push({ folder, url: keyOf(url) });
  }

  /** The redirects that Netlify, Cloudflare and Vercel take from files at or above a site's config. */
  addHostRedirects(config: string): void {
    for (const folder of foldersAbove(config)) {
      this.addRedirectsFile(join(folder, "_redirects"));
      for (const redirect of listAt(this.tree.data(join(folder, "netlify.toml")), "redirects"))
        if (dig(redirect, "status") !== 404) this.addRedirect(stringAt(redirect, "from"));
      const vercel = this.tree.data(join(folder, "vercel.json"));
      for (const redirect of [...listAt(vercel, "redirects"), ...listAt(vercel, "rewrites")])
        this.addRedirect(stringAt(redirect, "source"));
    }
  }

  get(url: string): Target | undefined {
    return this.targets.get(keyOf(url));
  }

  hasFolder(url: string): boolean {
    return this.byFolder.has(keyOf(url));
  }

  find(url: string): Target {
    const key = keyOf(url);
    const segments = key.split("/");
    const own = this.targets.get(key);
    if (own && !this.isWithheld(own)) return own;
    const matched = this.patterns.find((pattern) => matches(pattern.segments, segments))?.target;
    const known = matched?.kind === "other" ? matched : (own ?? matched);
    if (known) return known;
    if (/^(sitemap[\w-]*\.xml|robots\.txt|llms[\w-]*\.txt|404(\.html)?)$/.test(key)) return OTHER;
    const isAmongPages = folderOf(key) !== "" && this.byFolder.has(folderOf(key));
    const why = this.whyAny ?? this.whyGenerated(key) ?? (isAmongPages ? undefined : this.whyMore);
    return why ? unknown(why) : { kind: "missing", suggestion: this.nearest(key) };
  }

  /** A URL from the host's root, on a site that is served under `base` and does not add that to links. */
  findUnder(base: string, url: string): Target {
    const inner = underBase(base, url);
    if (inner !== undefined) return this.find(inner);
    // The host's own front page is a fair target.
    return keyOf(url) !== "" && this.get(url)
      ? {
          kind: "missing",
          suggestion: path.posix.join("/", base, url),
          hint: `It lacks the site's base, \`/${join(base)}\`.`,
        }
      : unknown("it is outside the site");
  }

  private isWithheld(target: Target | undefined): boolean {
    return target?.kind === "page" && this.withheld.has(target.path);
  }

  private whyGenerated(key: string): string | undefined {
    for (const { folder, url } of this.sources) {
      const rest = underBase(url, `/${key}`);
      if (rest === undefined) continue;
      const file = join(folder, rest);
      const why = this.tree.whyUnlisted(file) ?? this.tree.whyUnlisted(`${file}.md`);
      if (why) return why;
    }
    return undefined;
  }

  private nearest(key: string): string | undefined {
    const name = nameOf(key).replace(/\.(mdx?|html)$/, "");
    const namesakes = (this.byName.get(name.toLowerCase()) ?? []).slice(0, MAX_COMPARED);
    const sibling = nearest(name, (this.byFolder.get(folderOf(key)) ?? []).slice(0, MAX_COMPARED));
    const moved = namesakes.length === 1 ? namesakes[0] : nearest(key, namesakes);
    const match = moved ?? (sibling ? join(folderOf(key), sibling) : undefined);
    return match === undefined ? undefined : `/${match}`;
  }

  private addRedirectsFile(file: string): void {
    for (const line of this.tree.text(file).split("\n")) {
      const [from, , status] = line.trim().split(/\s+/);
      if (!status?.startsWith("404")) this.addRedirect(from);
    }
  }

  private addRedirect(from: string | undefined): void {
    // A rule for every URL is a fallback page or a move of the whole host.
    if (from?.startsWith("/") && !/^\/(\*|:\w+\*|\(\.\*\))$/.test(from)) this.addPattern(from);
  }
}

function keyOf(url: string): string {
  return join(url)
    .replace(/(^|\/)index\.html$/, "")
    .normalize();
}

function matches(pattern: string[], segments: string[]): boolean {
  for (const [at, part] of pattern.entries()) {
    const segment = segments[at];
    const literal = /^[^:*[(]*/.exec(part)?.[0] ?? "";
    if (/[*+]|\[\.\.\./.test(part)) {
      const ending = /\.\w+$/.exec(pattern.at(-1) ?? "")?.[0] ?? "";
      return (segment ?? "").startsWith(literal) && (segments.at(-1) ?? "").endsWith(ending);
    }
    if (segment === undefined || (literal === part ? segment !== part : !segment.startsWith(literal))) return false;
  }
  return pattern.length === segments.length;
}
