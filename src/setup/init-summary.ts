import path from "node:path";
import { plural } from "../common/text.js";
import { modelSettings } from "../model/settings.js";
import { git } from "../repos/git.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Initialized } from "./init.js";
import { countsOf, shownPath } from "./wording.js";

const AREAS_SHOWN = 25;

/** What `init` found and wrote, and what to do next. `folder` is as the user gave it. */
export async function summarizeInit({ workspace, clashes, drafted }: Initialized, folder: string): Promise<string> {
  const shown = (file: string): string => shownPath(path.resolve(workspace.root, file));
  const enter = path.resolve(folder) === process.cwd() ? "" : `cd ${shellWord(folder)} && `;
  if (!drafted) {
    return [
      `${shown(workspace.configFile)} and its manifests exist. Nothing was changed.`,
      `To audit: ${enter}docs-audit run`,
      `To catch up with new pages and files: ${enter}docs-audit manifest refresh`,
    ].join("\n");
  }
  const { docs, otherDocs, areas } = drafted;
  const pages = [...areas.values()].flatMap((area) => area.pages);
  const width = Math.max(...[...areas.keys()].slice(0, AREAS_SHOWN).map(({ length }) => length));
  const rows = [...areas].map(([name, area]) => `  ${name.padEnd(width)}  ${countsOf(area.pages)}`);
  const site = docs.generator === undefined ? "" : ` (${docs.generator})`;
  const roots = docs.roots.map((root) => shownPath(path.join(docs.repo.root, root))).join(", ");
  const [copies, skipped] = [docs.everyPage.length - docs.pages.length, docs.pages.length - pages.length];
  const unmapped = pages.filter(({ files }) => files.length === 0).length;
  const lines = [
    `Found ${plural(docs.pages.length, "page")} in ${roots === "." ? "this folder" : roots}${site}.`,
    `Wrote ${shown(workspace.configFile)} and ${plural(areas.size, "area")} in ${shown(workspace.paths.manifests)}/:`,
    ...rows.slice(0, AREAS_SHOWN),
    rows.length > AREAS_SHOWN && `  and ${rows.length - AREAS_SHOWN} more`,
    "",
    clashes.length > 0 && `The workspace has a folder of its own, because the project has ${clashes.join(", ")}.`,
    skipped > 0 &&
      `Left out ${plural(skipped, "page")} of stubs, link lists and project affairs: see skip_paths in the manifests.`,
    copies > 0 && `Left out ${plural(copies, "page")} of translations, other versions, examples and includes.`,
    unmapped === pages.length
      ? 'No code matches the pages. If it is in another repository, add that under [repos] and run "docs-audit manifest refresh --write".'
      : unmapped > 0 &&
        `No one file is the subject of ${plural(unmapped, "page")}. An audit searches the code for those.`,
    ...otherDocs.map(
      ({ repo, roots: [root = "."] }) =>
        `${repo.name} has docs too. To add them: docs-audit manifest draft ${repo.name}-docs --docs-repo ${repo.name} --pages ${shellWord(root)}`,
    ),
    modelSettings(workspace)
      ? 'A model is configured, so an audit sends it pages and code. "docs-audit run --dry-run" shows how much.'
      : "No model is configured, so an audit uses rules alone. Set OPENAI_API_KEY to add a model's review.",
    (await wouldCommitEnv(workspace)) &&
      `The key can go in ${shown(".env")}, once you have added that file to .gitignore.`,
    "",
    `Next: ${enter}docs-audit run`,
  ];
  return lines.filter((line) => line !== false).join("\n");
}

function shellWord(text: string): string {
  return /^[\w./][\w./-]*$/.test(text) ? text : `'${text.replace(/^-/, "./-").replaceAll("'", "'\\''")}'`;
}

async function wouldCommitEnv({ root }: Workspace): Promise<boolean> {
  const ignored = git(root, ["check-ignore", ".env"], { okExitCodes: [1], env: { GIT_LITERAL_PATHSPECS: "0" } });
  return (await ignored.catch(() => "not in a checkout")) === "";
}
