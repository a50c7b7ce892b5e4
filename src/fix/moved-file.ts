import { posix } from "node:path";
import { placedOn, type Replacement } from "../checks/replacement.js";
import { folderOf, foldersAbove, join } from "../docs/tree.js";
import type { Finding } from "../findings/finding.js";
import { findDepartures } from "../repos/moves.js";
import { escapesRoot } from "../repos/paths.js";

const POINTS_AT_A_FILE = ["broken-link", "broken-nav", "missing-path"];
/** What a link may leave off the end of a page's path. */
const ENDINGS = ["", ...["md", "mdx", "rst", "adoc"].flatMap((type) => [`.${type}`, `/index.${type}`]), "/README.md"];
const PAGE_ENDING = /(\/(index|README))?\.(mdx?|rst|adoc)$/;

/** The new address of a file that git shows was moved, written as the old one was. `line` is the finding's. */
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
  const starts = [folderOf(path), path.replace(PAGE_ENDING, ""), ...foldersAbove(path), join(folderOf(path), "docs")];
  const guesses = [...new Set(lead === "/" ? starts.slice(2) : starts)]
    .flatMap((start) =>
      ENDINGS.map((ending) => ({ start, ending, file: join(start, stem.replaceAll("%20", " ") + ending) })),
    )
    .filter(({ file }) => file !== "" && !escapesRoot(file) && !files.includes(file));
  if (guesses.length === 0) return undefined;
  const { moved } = await findDepartures(root, files, [...new Set(guesses.map(({ file }) => file))]);
  const guess = guesses.find(({ file }) => moved.has(file));
  if (!guess) return undefined;
  const target = moved.get(guess.file) as string;
  const way = posix.relative(`/${guess.start}`, `/${guess.ending ? target.replace(PAGE_ENDING, "") : target}`);
  const address = rule === "broken-link" ? way.replaceAll(" ", "%20") : way;
  return placedOn(line, { from: written, to: (way.startsWith("../") ? "" : lead) + address + tail });
}
