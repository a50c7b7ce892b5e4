import fs from "node:fs";
import path from "node:path";
import { cached } from "../common/collections.js";
import type { Repo } from "../workspace/workspace.js";

export const MASK = "(private)";

/** Stands for a private root, which may have spaces in it, while a text is split into words. */
const ROOT = "\uE000";
const MAX_DEPTH = 20;

/** Gives a function that masks, in any text, the paths of files in `hidden` repositories and links to them. */
export function pathMasker(hidden: Repo[], all: Repo[]): (text: string) => string {
  if (hidden.length === 0) return (text) => text;
  // One repository can be a folder of another; a file belongs to the innermost.
  const innermostFirst = all.toSorted((a, b) => b.root.length - a.root.length);
  const ownersOf = (tail: string): Repo[] =>
    all
      .map(({ root }) => path.join(root, tail))
      .filter((file) => fs.existsSync(file))
      .flatMap((file) => innermostFirst.find(({ root }) => (file + path.sep).startsWith(root + path.sep)) ?? []);

  const isPrivate = (word: string): boolean => {
    const parts = word
      .replace(/(:|#L)\d+(-L?\d+)?$/, "")
      .split(/[/\\:?]/)
      .filter((part) => !/^\.{0,2}$/.test(part));
    const isLink = /:\/\/|^[^@]*@[^:]*:/.test(word);
    if (isLink && hidden.some(({ name }) => parts.includes(name) || parts.includes(`${name}.git`))) return true;
    // A link or a prefixed path ends in the file's own path. A name that a public repository has too tells nothing.
    const tails = parts.slice(-MAX_DEPTH).map((_, at, last) => last.slice(at).join("/"));
    const owners = tails
      .filter((tail) => /[./]/.test(tail))
      .map(ownersOf)
      .find((repos) => repos.length > 0);
    return owners?.every((repo) => hidden.includes(repo)) ?? false;
  };

  const verdicts = new Map<string, boolean>();
  return (text) =>
    hidden
      .reduce((rest, { root }) => rest.replaceAll(root + path.sep, ROOT), text)
      .replace(/[^\s"'`()<>[\],;]+/g, (token) => {
        const word = token.replace(/[.:!?]$/, "");
        const masks = word.includes(ROOT) || (/[./\\]/.test(word) && cached(verdicts, word, () => isPrivate(word)));
        return masks ? MASK + token.slice(word.length) : token;
      });
}
