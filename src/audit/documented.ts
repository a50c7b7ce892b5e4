import { createPace } from "../common/pace.js";
import { shared } from "../common/sharing.js";
import { sitePages } from "../docs/pages.js";
import type { Finding } from "../findings/finding.js";
import type { DocsPage } from "../names/input.js";
import { isOtherDocs, Mentioned } from "../names/mentioned.js";
import type { Manifest } from "../workspace/manifest.js";
import type { Repo } from "../workspace/workspace.js";
import { isCompound } from "./code-lookup.js";
import type { Audit } from "./context.js";

const NO_PAGE: DocsPage = { path: "", text: "" };

/** The areas of an audit share each site, which is read only if a finding has fallen silent. */
const SITES = new WeakMap<Audit, Map<Repo, Promise<Mentioned>>>();

/** Those of a rule finding's names that the docs have gained. */
export async function documentedNames(audit: Audit, manifest: Manifest, entry: Finding): Promise<string[]> {
  const sites = SITES.get(audit) ?? new Map<Repo, Promise<Mentioned>>();
  SITES.set(audit, sites);
  const site = await shared(sites, manifest.docsRepo, () => siteOf(audit, manifest.docsRepo));
  const read = audit.evidence.page(manifest.docsRepo, entry.path);
  const page = { path: entry.path, text: "text" in read ? read.text : "" };
  const own = new Mentioned();
  own.add(page);
  // Another page had the names of a `documented-elsewhere` all along.
  const isElsewhere = (name: string): boolean =>
    entry.rule !== "documented-elsewhere" && site.pagesWith(name, NO_PAGE).length > 0;
  if (entry.tier !== undefined) {
    const isPrinted = [site, own].some((docs) => docs.printedOf(entry.owner ?? "").length > 0);
    return entry.names.filter((name) => isPrinted || own.pagesWith(name, page).length > 0 || isElsewhere(name));
  }
  // The rules before tiers knew fewer ways to mention a name, and reported single words that the docs had in another
  // sense. Only a name of several words, spelled out, is sure to be new.
  const docs = await audit.evidence.docs(manifest);
  const mentioned = entry.names.filter(
    (name) => docs.pagesMentioning(name).length > 0 && (own.pagesWith(name, page).length > 0 || isElsewhere(name)),
  );
  return mentioned.some(isCompound) ? mentioned : [];
}

async function siteOf({ evidence }: Audit, repo: Repo): Promise<Mentioned> {
  const files = evidence.files(repo);
  const site = new Mentioned();
  const pace = createPace();
  for (const path of new Set([...sitePages(repo.root, files), ...files.filter(isOtherDocs)])) {
    await pace();
    const read = evidence.page(repo, path);
    if ("text" in read) site.add({ path, text: read.text });
  }
  return site;
}
