import fs from "node:fs";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { groupBy } from "../common/collections.js";
import { oneLine } from "../common/text.js";
import { openEvidence } from "../evidence/index.js";
import { realPath, relativePath } from "../repos/paths.js";
import { readOptionalText } from "../repos/text.js";
import { loadManifest } from "../workspace/manifest.js";
import { writeAtomic } from "../workspace/store.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { chosenAreas } from "./check.js";
import { describeDrift } from "./drift/changes.js";
import { Survey } from "./drift/survey.js";
import { driftOf } from "./drift.js";
import type { MappedPage } from "./mapping/index.js";
import { mendManifest } from "./mend-manifest.js";

const BOM = "\uFEFF";

interface Refreshed {
  file: string;
  diff: string;
  text: string;
}

/** The new text of each manifest that has drifted, and the repositories that could not be looked into. */
export async function planRefresh(
  workspace: Workspace,
  named: string[],
  onChange: (line: string) => void,
): Promise<{ manifests: Refreshed[]; absent: Repo[] }> {
  const all = chosenAreas(workspace, named).map((area) => loadManifest(workspace, area));
  const survey = new Survey(workspace, openEvidence(workspace));
  const drifts = await driftOf(survey, all);
  for (const drift of drifts) for (const { message } of describeDrift(drift)) onChange(message);

  for (const doubt of survey.doubts) onChange(oneLine(`warning: ${doubt}`));

  const drafts = new Map<string, MappedPage>();
  for (const [repo, ofSite] of groupBy(drifts, ({ manifest }) => manifest.docsRepo)) {
    const paths = ofSite.flatMap(({ newPages }) => newPages);
    for (const page of await survey.mapper.map(repo, paths)) drafts.set(`${repo.name}/${page.path}`, page);
  }
  const manifests = drifts.flatMap((drift) => {
    const { manifest, lost, newPages, newSources } = drift;
    if (lost.length + newPages.length + newSources.length === 0) return [];
    const before = readOptionalText(manifest.file) ?? "";
    const pages = newPages.flatMap((path) => drafts.get(`${manifest.docsRepo.name}/${path}`) ?? []);
    const text = mendManifest(before, drift, pages);
    const name = relativePath(workspace.root, manifest.file);
    const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
    const diff = createTwoFilesPatch(`a/${name}`, `b/${name}`, before, text, undefined, undefined, options);
    return [{ file: manifest.file, diff, text }];
  });
  const used = new Set(all.flatMap(({ docsRepo, sources }) => [docsRepo, ...sources.map(({ repo }) => repo)]));
  return { manifests, absent: [...used].filter((repo) => !survey.has(repo)) };
}

/** Keeps the file's line ends and byte order mark, and a link to it. */
export function writeRefreshed({ file, text }: Refreshed): void {
  const saved = fs.readFileSync(file, "utf8");
  const body = saved.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
  writeAtomic(realPath(file) ?? file, saved.startsWith(BOM) ? BOM + body : body);
}
