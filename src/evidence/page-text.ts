import { isSecret, SECRET } from "../code/tree.js";
import { cached } from "../common/collections.js";
import { digest } from "../common/hash.js";
import { withoutOwnReports } from "../docs/own-report.js";
import { readerView } from "../docs/reader-view.js";
import type { Repo } from "../workspace/workspace.js";

/** A page as a reader sees it. It is not redacted yet. */
export interface PageText {
  text: string;
  digest: string;
  /** For each line of `text`, the line of the page's own file. */
  pageLines: number[];
  /** The files that were taken in. */
  includes: string[];
}

/** `problem` is a sentence. */
export function readPage(repo: Repo, path: string): PageText | { problem: string } {
  const secrets = new Map<string, boolean>();
  const view = isSecret(repo, path)
    ? { ok: false as const, why: SECRET }
    : readerView(repo.root, path, (file) => cached(secrets, file, () => isSecret(repo, file)));
  if (!view.ok) return { problem: `The page ${path} ${view.why}.` };
  const text = withoutOwnReports(view.text);
  return { text, digest: digest(text, 32), pageLines: view.pageLines, includes: view.includes };
}
