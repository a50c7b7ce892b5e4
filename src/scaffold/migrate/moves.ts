import { isExhibit } from "../../code-audit/file-roles.js";
import type { Corpus } from "../../docs/corpus.js";
import { isAgentNote, isHistory, isPaperwork } from "../../docs/pages.js";
import { withoutExtension } from "../../docs/sites/site.js";
import { folderOf, isInside, join, nameOf, type Tree } from "../../docs/tree.js";
import type { Home } from "../home.js";
import { obstacleTo } from "../survey.js";
import { asName, TOPICS } from "../topics.js";
import { targetsOf } from "./links.js";

const SCATTERED = /^(docs?|documentation|wiki)\//i;
const IMAGE = /\.(png|jpe?g|gif|svg|webp)$/i;
/** Forges, registries and tools look for these at the root. */
const CONVENTIONAL = /^(readme|contributing|security|support|governance|citation|funding|summary|upgrad|_)/i;

export function isPlainPage(file: string): boolean {
  return /\.(md|markdown)$/i.test(file);
}

/** The pages outside the docs folder that belong in it, and the images beside them. */
export function scatteredIn(corpus: Corpus, home: Home): string[] {
  const { tree, sites } = corpus;
  // A config at the root that has no navigation only themes the repository's own Markdown.
  const isBuilt = (file: string): boolean =>
    sites.some(
      ({ generator, config = "", content, pages, navigation }) =>
        !generator.startsWith("GitHub") &&
        ((content === "" ? navigation.length > 0 && pages.includes(file) : isInside(content, file)) ||
          // Beside its config, a site keeps old versions, translations, a blog and its own README.
          (folderOf(config) !== "" && isInside(folderOf(config), file))),
    );
  const outside = tree.files.filter((file) => !isInside(home.folder, file) && !isBuilt(file) && !tree.isSymlink(file));
  const pages = outside.filter((file) => {
    if (!isPlainPage(file) || isAgentNote(file) || isExhibit(`${folderOf(file)}/`)) return false;
    return folderOf(file) === ""
      ? !CONVENTIONAL.test(file) && !/^\./.test(file) && !isHistory(file) && !isPaperwork(file)
      : SCATTERED.test(file);
  });
  const texts = pages.map((page) => tree.text(page));
  const isShown = (image: string): boolean => texts.some((text) => text.includes(nameOf(image)));
  return [...pages, ...outside.filter((file) => IMAGE.test(file) && SCATTERED.test(file) && isShown(file))];
}

/** By file, another that names it and that we cannot mend, such as a build script. */
export function holdersOf(corpus: Corpus, files: string[]): Map<string, string> {
  const { tree } = corpus;
  const holders = new Map(files.flatMap((file) => corpus.hostsOf(file).map((host): [string, string] => [file, host])));
  for (const other of files.length > 0 ? tree.files : []) {
    if ((isPlainPage(other) && !tree.isSymlink(other)) || IMAGE.test(other)) continue;
    const text = tree.text(other);
    for (const file of files)
      if ((!isPlainPage(other) && text.includes(file)) || isLinkTo(tree, other, file)) holders.set(file, other);
  }
  return holders;
}

export function isLinkTo(tree: Tree, link: string, file: string): boolean {
  return tree.isSymlink(link) && tree.text(link) !== "" && tree.text(link) === tree.text(file);
}

/** By file, what it links to that a site would not have. A page that links to one which stays has to stay too. */
export function tiesOf(tree: Tree, { site }: Home, moving: string[]): Map<string, string> {
  const ties = new Map<string, string>();
  if (!site) return ties;
  const targets = new Map(moving.filter(isPlainPage).map((file) => [file, targetsOf(tree.text(file), file, tree)]));
  const isLeft = (path: string): boolean => !isInside(site.content, path) && (!moving.includes(path) || ties.has(path));
  for (let known = -1; known < ties.size; ) {
    known = ties.size;
    for (const [file, places] of targets) {
      const tie = places.find(({ path }) => path !== file && isLeft(path));
      if (tie && !ties.has(file)) ties.set(file, tie.path);
    }
  }
  return ties;
}

/** The name that the structure has for a page of this title or file name, else that name in lower case. */
export function pageName(title: string): string {
  const topic = TOPICS.find(
    ({ names, id }) => id !== "decisions" && new RegExp(`^(?:${names.source})$`).test(asName(title)),
  );
  return `${topic && !/\d/.test(title) ? topic.id : (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["page"]).join("-")}.md`;
}

export function wantedPath({ folder }: Home, file: string): string {
  if (folderOf(file) === "") return join(folder, pageName(withoutExtension(file)));
  return join(folder, file.replace(SCATTERED, "").replace(/^Home\.md$/, "README.md"));
}

/** Hands out paths that no file has, whatever the letter case. */
export function namer(tree: Tree): (wanted: string) => string {
  const taken = new Set(tree.files.map((file) => file.toLowerCase()));
  return (wanted) => {
    let path = wanted;
    for (let number = 2; taken.has(path.toLowerCase()) || obstacleTo(tree.root, path)?.endsWith("exists"); number++)
      path = wanted.replace(/(\.\w+)$/, `-${number}$1`);
    taken.add(path.toLowerCase());
    return path;
  };
}
