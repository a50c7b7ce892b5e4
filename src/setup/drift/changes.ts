import { groupBy } from "../../common/collections.js";
import { oneLine, plural } from "../../common/text.js";
import type { Manifest } from "../../workspace/manifest.js";
import type { Note } from "../../workspace/runs.js";
import type { KeyPath } from "../../workspace/toml-lines.js";
import type { Repo } from "../../workspace/workspace.js";
import type { MappedFile } from "../mapping/index.js";

/** More changes of one kind than this in an area make one line. */
const TOLD_SINGLY = 3;

/** A path of a manifest that matches nothing any more. */
export interface LostPath {
  /** Where the manifest has it: `["pages", 2, "path"]`, `["sources", 0, "paths", 1]`, `["watch_pages", 0]` … */
  key: KeyPath;
  repo: Repo;
  from: string;
  /** Undefined when it is gone. */
  to: string | undefined;
}

export interface NewSource {
  /** The page's position in the manifest. */
  page: number;
  /** `defines` has only the names that none of the page's sources define. */
  file: MappedFile;
}

/** How the repositories have moved away from one manifest. */
export interface Drift {
  manifest: Manifest;
  lost: LostPath[];
  newPages: string[];
  newSources: NewSource[];
}

interface Line {
  repo: string;
  /** What several of its kind are called. */
  kind: string;
  path: string;
  text: string;
}

/** One line a change. With `brief`, many of a kind make one. */
export function describeDrift({ manifest, lost, newPages, newSources }: Drift, { brief = false } = {}): Note[] {
  const { area, docsRepo, pages } = manifest;
  const lines: Line[] = [
    ...lost.filter(({ key }) => key[0] !== "skip_paths").map(lostLine),
    ...newPages.map((path) => ({ repo: docsRepo.name, kind: "pages are new", path, text: `the page ${path} is new` })),
    ...[...groupBy(newSources, ({ file }) => `${file.repo.name}/${file.path}`).values()].map((uses): Line => {
      const [{ page, file }] = uses as [NewSource];
      const { repo, path, defines } = file;
      const more = uses.length > 1 ? ` and ${plural(uses.length - 1, "more page")}` : "";
      const bearing = defines.length > 0 ? `defines ${defines.slice(0, 3).join(", ")} for` : "bears on";
      const text = `${path} in ${repo.name} ${bearing} ${pages[page]?.path}${more}, and is not mapped`;
      return { repo: repo.name, kind: `files in ${repo.name} are not mapped`, path, text };
    }),
  ];
  const distinct = [...new Map(lines.map((line) => [line.text, line])).values()];
  return [...groupBy(distinct, ({ kind }) => kind).values()].flatMap((same) => {
    const [{ repo, kind, path }] = same as [Line];
    const isMany = brief && same.length > TOLD_SINGLY;
    const texts = isMany ? [`${same.length} ${kind}, such as ${path}`] : same.map(({ text }) => text);
    return texts.map((text) => ({ repo, message: oneLine(`${area}: ${text}.`) }));
  });
}

function lostLine({ key: [table], repo, from, to }: LostPath): Line {
  const noun = table === "pages" ? "page" : table === "sources" ? "source" : "watched path";
  const place = table === "sources" ? ` in ${repo.name}` : "";
  return {
    repo: repo.name,
    kind: `${noun}s${place} ${to === undefined ? "are gone" : "have moved"}`,
    path: from,
    text: `the ${noun} ${from}${place} ${to === undefined ? "is gone" : `moved to ${to}`}`,
  };
}
