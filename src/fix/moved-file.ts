import { posix } from "node:path";
import { folderOf, foldersAbove, join } from "../docs/tree.js";
import type { Finding } from "../findings/finding.js";
import { placedOn, type Replacement } from "../findings/replacement.js";
import { git } from "../repos/git.js";
import { findDepartures, LOG, parseLog } from "../repos/moves.js";
import { escapesRoot } from "../repos/paths.js";

const POINTS_AT_A_FILE = ["broken-link", "broken-nav", "missing-path"];
/** What a link may leave off the end of a page's path. */
const ENDINGS = ["", ...["md", "mdx", "rst", "adoc"].flatMap((type) => [`.${type}`, `/index.${type}`]), "/README.md"];
const PAGE_ENDING = /(\/(index|README))?\.(mdx?|rst|adoc)$/;

/**
 * Where git shows that a link's target or its page was moved: the new address, written as the old one was.
 * `line` is the text of the finding's line.
 */
export async function movedTarget(
  { rule, path, subject: [written] = [] }: Finding,
  line: string,
  root: string,
  list: () => string[],
): Promise<Replacement | undefined> {
  if (!written || !POINTS_AT_A_FILE.includes(rule)) return undefined;
  const files = list();
  const [, lead = "", stem = "", tail = ""] = /^(\.?\/)?(.*?)(\.html|\/)?$/.exec(written) ?? [];
  // Generators start a link at the page's folder, at the page's own URL, or at the root of the site.
  const siteRoots = [...foldersAbove(path), join(folderOf(path), "docs")];
  const starts = lead === "/" ? siteRoots : [folderOf(path), path.replace(PAGE_ENDING, ""), ...siteRoots];
  const isRelative = rule === "broken-link" && lead !== "/";
  const formerFolders = isRelative ? (await formerPaths(root, path)).map(folderOf) : [];
  const guessesFrom = (then: string, start: string): { start: string; ending: string; file: string }[] =>
    ENDINGS.map((ending) => ({ start, ending, file: join(then, stem.replaceAll("%20", " ") + ending) }));
  const guesses = [
    ...formerFolders.flatMap((folder) => (folder === folderOf(path) ? [] : guessesFrom(folder, folderOf(path)))),
    ...starts.flatMap((start) => guessesFrom(start, start)).filter(({ file }) => !files.includes(file)),
  ].filter(({ file }) => file !== "" && !escapesRoot(file));
  const missing = new Set(guesses.flatMap(({ file }) => (files.includes(file) ? [] : file)));
  const { moved } = await findDepartures(root, files, [...missing]);
  const guess = guesses.find(({ file }) => moved.has(file) || !missing.has(file));
  if (!guess) return undefined;
  const target = moved.get(guess.file) ?? guess.file;
  const way = posix.relative(`/${guess.start}`, `/${guess.ending ? target.replace(PAGE_ENDING, "") : target}`) || ".";
  const address = rule === "broken-link" ? way.replaceAll(" ", "%20") : way;
  return placedOn(line, { from: written, to: (way.startsWith("../") ? "" : lead) + address + tail });
}

/** Newest first. A partial clone may lack the old contents that tell. */
async function formerPaths(root: string, path: string): Promise<string[]> {
  const log = await git(root, [...LOG, "--follow", "--diff-filter=R", "--", path]).catch(() => "");
  return parseLog(log).flatMap(({ renamed }) => renamed.map(([from]) => from));
}
