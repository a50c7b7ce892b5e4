import { Corpus } from "../../docs/corpus.js";
import { isForeign } from "../../docs/pages.js";
import { isMarkdown } from "../../docs/sites/site.js";
import { isInside, join, nameOf, type Tree } from "../../docs/tree.js";
import { titleOf } from "../../setup/mapping/title.js";
import { Draft } from "../draft.js";
import { forSite, type Home, homeOf } from "../home.js";
import { listPages } from "../navigation.js";
import { obstacleTo } from "../survey.js";
import { essenceOf, linkDuplicates } from "./duplicates.js";
import { type Place, type Relocation, relink, targetsOf } from "./links.js";
import { holdersOf, isLinkTo, isPlainPage, namer, pageName, scatteredIn, tiesOf, wantedPath } from "./moves.js";
import { type Cut, splitReadme } from "./readme.js";

export interface Migration {
  /** Old and new paths of the files that move. Their edits are under the new path. */
  moves: Map<string, string>;
  edits: Map<string, string | undefined>;
  /** A line for each thing that is done, or left undone. */
  steps: string[];
  advice?: string;
}

/** Plans the move of scattered docs into the docs folder. It writes nothing. */
export function planMigration(tree: Tree, ownUrl?: RegExp): Migration {
  const corpus = new Corpus(tree);
  const home = homeOf(corpus, true);
  const migration: Migration = { moves: new Map(), edits: new Map(), steps: [] };
  const { moves, edits, steps } = migration;
  const now = (): Tree =>
    new Draft(tree, new Map([...[...moves.keys()].map((file) => [file, undefined] as const), ...edits]));
  const freePath = namer(tree);
  const originals = tree.under(home.folder).filter(isPlainPage);

  const places = moveFiles(corpus, home, freePath, migration);
  const placeOf = ({ path, fragment }: Place): Place => ({ path: places.get(path) ?? path, fragment });
  const kept = pagesOf(tree).filter((file) => moves.has(file) || !places.has(file));
  for (const file of places.size > 0 ? kept : []) {
    const to = moves.get(file) ?? file;
    const text = relink(tree.text(file), file, to, { tree, placeOf, ownUrl });
    if (to !== file || text !== tree.text(file)) edits.set(to, text);
  }
  const arrived = [...moves.values()].filter(isPlainPage);

  const readme = tree
    .namesIn("")
    .find(
      (name) =>
        /^readme\.md$/i.test(name) &&
        isMendable(tree, name) &&
        corpus.hostsOf(name).length === 0 &&
        !tree.files.some((file) => isPlainPage(file) && isLinkTo(tree, file, name)),
    );
  for (const [file, text] of linkDuplicates(now(), originals, [...arrived, ...(readme ? [readme] : [])])) {
    edits.set(file, text);
    steps.push(`${file}: sections that another page has become links`);
  }
  if (readme && !obstacleTo(tree.root, join(home.folder, "_"))) {
    const pathFor = (title: string): string => freePath(join(home.folder, pageName(title)));
    arrived.push(...cutReadme(readme, home, { tree: now(), ownUrl }, pathFor, migration));
  }
  const entries = arrived.map((path) => ({ path, title: titleOf(path, edits.get(path) ?? "") ?? nameOf(path) }));
  for (const path of arrived) edits.set(path, forSite(home, edits.get(path) ?? ""));
  const listed = { ...home, index: homeOf(new Corpus(now()), true).index };
  const { edit, advice } = listPages(
    now(),
    listed,
    entries.filter(({ path }) => path !== listed.index),
  );
  if (edit) edits.set(edit.path, edit.text);
  return { ...migration, advice };
}

/** Returns where each file's content is afterwards. A copy of another page is deleted, and that page stands for it. */
function moveFiles(
  corpus: Corpus,
  home: Home,
  freePath: (wanted: string) => string,
  { moves, edits, steps }: Migration,
): Map<string, string> {
  const { tree } = corpus;
  const scattered = scatteredIn(corpus, home);
  const holders = holdersOf(corpus, scattered);
  const ties = tiesOf(
    tree,
    home,
    scattered.filter((file) => !holders.has(file)),
  );
  const essence = (file: string): string => (isPlainPage(file) ? essenceOf(tree, file, tree.text(file)) : "");
  const homes = new Map(
    tree
      .under(home.folder)
      .filter((file) => isMendable(tree, file))
      .map((file) => [essence(file), file]),
  );
  const places = new Map<string, string>();
  for (const file of scattered) {
    const wanted = wantedPath(home, file);
    const obstacle = obstacleTo(tree.root, wanted.replace(/[^/]*$/, "_"));
    const isUnreadable = isPlainPage(file) && !isMendable(tree, file);
    const why = [
      holders.has(file) && `${holders.get(file)} names it`,
      isUnreadable && "it is not readable as UTF-8",
      ties.has(file) && `on the site, its link to ${ties.get(file) || "the root"} would break`,
      obstacle,
    ].find(Boolean);
    const original = essence(file) ? homes.get(essence(file)) : undefined;
    if (why) steps.push(`${file} stays: ${why}`);
    else if (original) {
      places.set(file, original);
      edits.set(file, undefined);
      steps.push(`${file} is deleted: ${original} has the same text`);
    } else {
      const to = freePath(wanted);
      for (const map of [places, moves]) map.set(file, to);
      homes.set(essence(file), to);
      steps.push(`${file} moves to ${to}`);
    }
  }
  return places;
}

function cutReadme(
  readme: string,
  { site }: Home,
  { tree, ownUrl }: Omit<Relocation, "placeOf">,
  pathFor: (title: string) => string,
  { edits, steps }: Migration,
): string[] {
  // A site has neither the rest of the README nor the repository's other files.
  const canLeave = ({ text, anchors }: Cut): boolean =>
    !site ||
    targetsOf(text, readme, tree).every(
      ({ path, fragment }) => (path === readme && anchors.has(fragment)) || isInside(site.content, path),
    );
  const tied = splitReadme(readme, tree.text(readme), String).cuts.flatMap((cut) => (canLeave(cut) ? [] : cut.title));
  const { rest, cuts, anchors } = splitReadme(readme, tree.text(readme), pathFor, tied);
  if (cuts.length === 0) return [];
  const placeOf = (place: Place): Place => {
    if (place.path !== readme) return place;
    const cut = cuts.find((each) => each.anchors.has(place.fragment));
    return { path: cut?.path ?? readme, fragment: (cut?.anchors ?? anchors).get(place.fragment) ?? place.fragment };
  };
  const relocation = { tree, placeOf, ownUrl };
  for (const file of pagesOf(tree)) {
    const text = relink(file === readme ? rest : tree.text(file), file, file, relocation);
    if (text !== tree.text(file)) edits.set(file, text);
  }
  for (const { title, path, text } of cuts) {
    edits.set(path, relink(text, readme, path, relocation));
    steps.push(`"${title}" of ${readme} moves to ${path}`);
  }
  return cuts.map(({ path }) => path);
}

function pagesOf(tree: Tree): string[] {
  return tree.files.filter(
    (file) => (!isForeign(file) || /^(docs?|documentation|wiki)\//i.test(file)) && isMendable(tree, file),
  );
}

/** Text that was decoded by a guess would be damaged by writing it back. */
function isMendable(tree: Tree, file: string): boolean {
  const read = isMarkdown(file) && !tree.isSymlink(file) ? tree.read(file) : undefined;
  return read?.ok === true && read.warning === undefined;
}
