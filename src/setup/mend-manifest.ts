import { parse } from "smol-toml";
import { groupBy } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { manifestSchema } from "../workspace/manifest-schema.js";
import { parseToml } from "../workspace/toml.js";
import type { Drift, LostPath } from "./drift/changes.js";
import { freeId, pageText, reasonFor, sourceTexts } from "./manifest-text.js";
import type { MappedPage } from "./mapping/index.js";
import { TomlEditor, UneditableError } from "./toml-edit.js";
import { quoted } from "./toml-text.js";

/** The tables as the file has them, without defaults. */
interface Written {
  pages?: { id?: string }[];
  sources?: { applies_to?: string | string[] }[];
}

/** The manifest's text with its drift mended. `newPages` are the drafts of `drift.newPages`. */
export function mendManifest(text: string, drift: Drift, newPages: MappedPage[]): string {
  const { file } = drift.manifest;
  try {
    const editor = new TomlEditor(text);
    const written = parse(text) as Written;
    const gonePages = mendPages(editor, written, drift);
    const sourcesOfOnePage = mendSources(editor, written, drift, gonePages);
    addSources(editor, drift, sourcesOfOnePage);
    for (const { key, to } of drift.lost) if (key.length === 2) editor.setElement(key, to);
    const taken = new Set(drift.manifest.pages.map(({ id }) => id.toLowerCase()));
    for (const page of newPages) editor.addTable(pageText(page, freeId(page.path, taken)));
    const mended = editor.result();
    if (parseToml(file, mended, manifestSchema).problems.length === 0) return mended;
  } catch (error) {
    if (!(error instanceof UneditableError)) throw error;
  }
  throw new UsageError(
    `${file} cannot be edited safely, so no manifest was changed. Write its pages and sources as [[pages]] and [[sources]] tables, or make the changes by hand.`,
  );
}

/** Gives the ids of the pages that it removed. */
function mendPages(editor: TomlEditor, written: Written, { manifest, lost }: Drift): Set<string> {
  const gone = new Set<string>();
  for (const { key, to } of lost.filter((path) => path.key[0] === "pages")) {
    const at = Number(key[1]);
    const [id = "", table = {}] = [manifest.pages[at]?.id, written.pages?.[at]];
    if (to === undefined) {
      editor.removeTable(["pages", at], Object.keys(table));
      gone.add(id);
      continue;
    }
    // State and findings know the page by the id that its old path gave it.
    if (table.id === undefined) editor.addLineBefore(key, `id = ${quoted(id)}`);
    editor.setString(key, to);
  }
  return gone;
}

/** Gives the position of each remaining source that serves one page alone, by repository and page id. */
function mendSources(editor: TomlEditor, written: Written, drift: Drift, gonePages: Set<string>): Map<string, number> {
  const lostIn = groupBy(drift.lost, ({ key }) => (key[0] === "sources" ? key[1] : undefined));
  const ofOnePage = new Map<string, number>();
  for (const [at, { repo, paths }] of drift.manifest.sources.entries()) {
    const table = written.sources?.[at] ?? {};
    const lost = lostIn.get(at) ?? [];
    const ids = [table.applies_to ?? "*"].flat();
    const keptIds = ids.filter((id) => !gonePages.has(id));
    const hasLostAll = lost.length > 0 && lost.filter(({ to }) => to === undefined).length === paths.length;
    if (hasLostAll || (ids.length > 0 && keptIds.length === 0)) {
      editor.removeTable(["sources", at], Object.keys(table));
      continue;
    }
    for (const [index, id] of ids.entries())
      if (gonePages.has(id)) editor.setElement(["sources", at, "applies_to", index], undefined);
    mendPaths(editor, paths, lost);
    const key = `${repo.name}/${keptIds[0]}`;
    if (keptIds.length === 1 && paths.length > 0 && !ofOnePage.has(key)) ofOnePage.set(key, at);
  }
  return ofOnePage;
}

function mendPaths(editor: TomlEditor, paths: string[], lost: LostPath[]): void {
  const listed = new Set(paths);
  for (const { key, to } of lost) {
    editor.setElement(key, to === undefined || listed.has(to) ? undefined : to);
    if (to !== undefined) listed.add(to);
  }
}

function addSources(editor: TomlEditor, { manifest, newSources }: Drift, ofOnePage: Map<string, number>): void {
  for (const [page, sources] of groupBy(newSources, (source) => source.page)) {
    const id = manifest.pages[page]?.id ?? "";
    const homeless = sources.flatMap(({ file }) => {
      const at = ofOnePage.get(`${file.repo.name}/${id}`);
      if (at !== undefined) editor.addElement(["sources", at, "paths"], file.path, reasonFor(file));
      return at === undefined ? [file] : [];
    });
    for (const text of sourceTexts(homeless, id)) editor.addTable(text);
  }
}
