import { cached } from "../common/collections.js";
import { createPace } from "../common/pace.js";
import { shared } from "../common/sharing.js";
import { Lexicon } from "../common/terms.js";
import { sitePages } from "../docs/pages.js";
import { type DocsIndex, indexDocs } from "../names/docs-index.js";
import { DiskCache } from "../workspace/cache.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { type PageText, readPage } from "./page-text.js";
import { Sources } from "./sources.js";

/** What the surveys of one audit share. It sees each file as it was when first asked for. */
export class Context {
  readonly pace = createPace();
  readonly lexicon = new Lexicon();
  readonly cache: DiskCache;
  readonly sources: Sources;
  private readonly pages = new Map<string, PageText | { problem: string }>();
  private readonly sites = new Map<string, Promise<Map<string, PageText>>>();
  private readonly indexes = new Map<string, Promise<DocsIndex>>();

  /** `listedPages` gives the paths that manifests name as pages, which count as docs wherever they are. */
  constructor(
    readonly workspace: Workspace,
    private readonly listedPages: (repo: Repo) => string[],
  ) {
    this.cache = new DiskCache(workspace);
    this.sources = new Sources(workspace, this.cache, this.pace);
  }

  page(repo: Repo, path: string): PageText | { problem: string } {
    return cached(this.pages, `${repo.name}/${path}`, () => readPage(repo, path));
  }

  /** Every readable page of a docs repository, by path. */
  site(repo: Repo): Promise<Map<string, PageText>> {
    return shared(this.sites, repo.name, async () => {
      const files = this.sources.list(repo);
      const site = new Map<string, PageText>();
      for (const path of new Set([...sitePages(repo.root, files), ...this.listedPages(repo)])) {
        await this.pace();
        const read = this.page(repo, path);
        if ("text" in read) site.set(path, read);
      }
      return site;
    });
  }

  docs(repo: Repo): Promise<DocsIndex> {
    return shared(this.indexes, repo.name, async () => indexDocs(await this.site(repo), this.lexicon, this.pace));
  }
}
