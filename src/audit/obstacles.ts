// That a rule or a review no longer reports a finding means something only if it had the page and the code before it.
import type { Finding } from "../findings/finding.js";
import { matchFiles } from "../repos/files.js";
import type { Manifest, Page } from "../workspace/manifest.js";
import type { CodeLookup } from "./code-lookup.js";
import type { Audit } from "./context.js";

const REFRESH = "Run `docs-audit manifest refresh --write`.";

export async function whyPageUnread(manifest: Manifest, code: CodeLookup, entry: Finding): Promise<string | undefined> {
  const listed = pageOf(manifest, entry)?.path;
  if (listed === undefined) return "The manifest does not list its page.";
  if (listed !== entry.path) return `The manifest still has its page at \`${listed}\`. ${REFRESH}`;
  const read = code.viewOf(entry.repo)?.read(entry.path);
  return read && "text" in read ? undefined : code.whyUnread(entry);
}

export async function whyCodeUnread(
  audit: Audit,
  manifest: Manifest,
  code: CodeLookup,
  entry: Finding,
): Promise<string | undefined> {
  for (const citation of entry.evidence) {
    const why = await code.whyUnread(citation);
    if (why !== undefined) return why;
  }
  const patterns = (pageOf(manifest, entry)?.sources ?? []).flatMap(({ repo, paths }) =>
    paths.map((path) => ({ repo, path })),
  );
  const unmapped = entry.evidence.find(
    (citation) =>
      !patterns.some(({ repo, path }) => repo.name === citation.repo && matchFiles([citation.path], path).length > 0),
  );
  if (unmapped === undefined) return undefined;
  const lost = patterns.find(
    ({ repo, path }) => repo.name === unmapped.repo && matchFiles(audit.evidence.files(repo), path).length === 0,
  );
  if (lost) return `The source \`${lost.path}\` matches no file. ${REFRESH}`;
  const repos = [manifest.docsRepo, ...manifest.sources.map(({ repo }) => repo)];
  const isInReach = manifest.discover && repos.some(({ name }) => name === unmapped.repo);
  return isInReach ? undefined : `The manifest does not map \`${unmapped.path}\` to its page.`;
}

function pageOf({ pages }: Manifest, { page_id }: Finding): Page | undefined {
  return pages.find(({ id }) => id === page_id);
}
