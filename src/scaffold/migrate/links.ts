import { isInternal, partsOf } from "../../docs/links.js";
import { folderOf, join, nameOf, type Tree } from "../../docs/tree.js";
import { linkTo } from "../navigation.js";
import { outlineOf, type Splice, spliced } from "./outline.js";

export interface Place {
  path: string;
  fragment: string;
}

export interface Relocation {
  /** As it was before. */
  tree: Tree;
  /** Where what was at a place is now. */
  placeOf(place: Place): Place;
  /** Matches the start of a full URL of a file of this repository. */
  ownUrl?: RegExp;
}

/** Text that stood in the file `from`, with links that lead to the same things from the file `to`. */
export function relink(text: string, from: string, to: string, relocation: Relocation): string {
  const { tree, placeOf } = relocation;
  const { urls, spans, wikiLinks } = outlineOf(text);
  const splices: Splice[] = urls.map((span) => ({
    ...span,
    text: newUrl(text.slice(span.start, span.end), from, to, relocation),
  }));
  for (const span of spans) {
    const path = text.slice(span.start, span.end);
    // A bare name is as likely a file of the reader's.
    if (path.includes("/") && tree.has(path)) splices.push({ ...span, text: placeOf({ path, fragment: "" }).path });
  }
  for (const { label, page, ...span } of from === to ? [] : wikiLinks) {
    const [path] = tree
      .named(`${page.trim().replaceAll(" ", "-")}.md`)
      .filter((file) => folderOf(file) === folderOf(from));
    if (path) splices.push({ ...span, text: `[${label}](${linkTo(to, placeOf({ path, fragment: "" }).path)})` });
  }
  return spliced(text, splices);
}

/** The files and places of the repository that a page's relative links lead to. */
export function targetsOf(text: string, from: string, tree: Tree): Place[] {
  return outlineOf(text).urls.flatMap(({ start, end }) => {
    const link = { url: text.slice(start, end), kind: "link" as const, line: 0 };
    if (!isInternal(link)) return [];
    const { path: written, fragment } = partsOf(link);
    const path = written === "" ? from : join(written.startsWith("/") ? "" : folderOf(from), written);
    return tree.exists(path) ? { path, fragment } : [];
  });
}

function newUrl(url: string, from: string, to: string, { tree, placeOf, ownUrl }: Relocation): string {
  const prefix = ownUrl?.exec(url)?.[0] ?? /^\/(?!\/)/.exec(url)?.[0];
  const link = { url: url.slice(prefix?.length ?? 0), kind: "link" as const, line: 0 };
  if (!isInternal(link) || /[{}$]/.test(url)) return url;
  const { path: written, fragment } = partsOf(link);
  const target =
    written === "" ? from : join(prefix === undefined ? folderOf(from) : "", written.replace(/\\(?=\W)/g, ""));
  const path = [target, `${target}.md`].find((file) => tree.has(file)) ?? target;
  const readme = tree.namesIn(path).find((name) => /^readme\.md$/i.test(name));
  const [own, shown] = [path, join(path, readme ?? "")].map((each) => ({ path: each, fragment })) as [Place, Place];
  // A link to a folder shows its README.
  const before = readme && placeOf(shown).path !== shown.path ? shown : own;
  const after = placeOf(before);
  const isSame = after.path === before.path && after.fragment === fragment;
  if (isSame && (prefix !== undefined || (written === "" ? from === to : folderOf(from) === folderOf(to)))) return url;
  const query = /^[^#?]*(\?[^#]*)/.exec(url)?.[1] ?? "";
  const anchor = after.fragment === fragment ? (/#.*/.exec(url)?.[0] ?? "") : after.fragment && `#${after.fragment}`;
  if (prefix !== undefined) return prefix + linkTo("", after.path) + query + anchor;
  if (after.path === to && anchor) return anchor;
  return (linkTo(to, after.path) || (after.path === to ? nameOf(to) : ".")) + query + anchor;
}
