import path from "node:path";
import { isFixture, isVendored } from "../repos/folders.js";
import { entryAt } from "../repos/paths.js";
import { type ReadResult, readRepoFile } from "../repos/text.js";

const PAGE = /\.(md|mdx|markdown|mdoc|rst|adoc|asciidoc)$/i;
const FOREIGN_FOLDER = /(^|\/)((__)?mocks(__)?|__tests__|\.changeset)\//i;
const TEST_FOLDER = /(^|\/)(tests?|e2e|testsuite)\//i;
const DOCS_FOLDER = /(^|\/)(docs?|documentation|content|guides?|manual|book)\//i;
const AGENT_NOTES = /(^|\/)(AGENTS?|CLAUDE|GEMINI|SKILL|copilot-instructions)(\.local)?\.md$/;
const HISTORY =
  /(^|\/)(change-?logs?|changes|history|news|releases|relnotes|release[-_ ]?notes?|whats-?new|_?posts|blog)([-_.][^/]*)?(\/|\.\w+$)/i;
const PAPERWORK =
  /(^|\/)(licen[cs]es?|copying|notices?|authors|contributors|maintainers|code[-_]of[-_]conduct|third[-_]party[-_\w]*|pull_request_template)([-_.]\w+)?\.\w+$/i;

/** Whether a file is prose in a format that we read. */
export function isPagePath(file: string): boolean {
  return PAGE.test(file);
}

/** Someone else's copy, a built site, or a test's input. */
export function isForeign(file: string): boolean {
  if (/(^|\/)_(site|build)\//.test(file)) return true;
  if (isVendored(file) || isFixture(file) || FOREIGN_FOLDER.test(file)) return true;
  // `docs/tests/` is about testing; `tests/docs/` is a test's input.
  const test = TEST_FOLDER.exec(file);
  return test !== null && !DOCS_FOLDER.test(file.slice(0, test.index + 1));
}

export function isReadme(file: string): boolean {
  return /(^|\/)readme\.[^/]*$/i.test(file);
}

/** Instructions for a coding agent. */
export function isAgentNote(file: string): boolean {
  return AGENT_NOTES.test(file);
}

/** A skill or command for an agent, which is often copied in and serves any project. */
export function isPrompt(file: string): boolean {
  return /(^|\/)(skills|prompts|\.(agents?|claude|codex|cursor|gemini|kiro|opencode|specify|windsurf)\/[\w-]+)\/|(^|\/)SKILL\.md$/.test(
    file,
  );
}

/** A changelog, release note or blog post: true of its day, and not kept up. */
export function isHistory(file: string): boolean {
  return HISTORY.test(file);
}

/** A licence, a list of authors or the like. */
export function isPaperwork(file: string): boolean {
  return PAPERWORK.test(file);
}

/** Text that is completed and shown somewhere else. */
export function isTemplate(file: string): boolean {
  return /(^|\/)(_?templates?|archetypes|issue_template|pull_request_template)\/|[_.-]template\.\w+$/i.test(file);
}

/** The docs of an earlier release. */
export function isOldVersion(file: string): boolean {
  return /(^|\/)(\w*versioned_docs|archived?|version-\d[^/]*)\//.test(file);
}

export interface Disk {
  read(file: string): ReadResult;
  isSymlink(file: string): boolean;
}

export function diskAt(root: string): Disk {
  return {
    read: (file) => readRepoFile(root, file),
    isSymlink: (file) => entryAt(path.join(root, file))?.isSymbolicLink() ?? false,
  };
}

/** A page named `changelog` or `history` in a folder of docs may be about a feature of that name: it then lists no releases. */
function describesFeature(disk: Disk, file: string): boolean {
  const folder = path.posix.dirname(file);
  const read = DOCS_FOLDER.test(file) && !isHistory(`${folder}/`) ? disk.read(file) : undefined;
  return read?.ok === true && read.text.length > 500 && !listsReleases(read.text);
}

export function listsReleases(text: string): boolean {
  return (text.match(/^(#+ .{0,30}\d+[.-]\d+|v?\d+\.\d+|<Update\b)/gm)?.length ?? 0) > 1;
}

/** The files of a listing that document today's product for its users. A symlink is not a second page. */
export function sitePages(root: string, files: readonly string[], disk = diskAt(root)): string[] {
  return files.filter(
    (file) =>
      isPagePath(file) &&
      !/(^|\/)(\.|_?(snippets|partials|includes)\/)/.test(file) &&
      ![isForeign, isAgentNote, isOldVersion, isPaperwork].some((is) => is(file)) &&
      (!isHistory(file) || describesFeature(disk, file)) &&
      !disk.isSymlink(file),
  );
}
