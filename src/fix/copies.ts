import path from "node:path";
import { reasonToSkip } from "../code/file-kinds.js";
import { isSecret, SECRET } from "../code/tree.js";
import { cached } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { Context } from "../evidence/context.js";
import { escapesRoot, relativePath } from "../repos/paths.js";
import { readRepoFile } from "../repos/text.js";
import { enabledManifests, type Manifest } from "../workspace/manifest.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { Worktree } from "./branch.js";
import { applyEdits, Objection } from "./edits.js";
import type { FixRequest, Mended } from "./task.js";

/** A run's worktrees, and the workspace as it would be if its repositories were those. */
export class Copies {
  readonly workspace: Workspace;
  readonly #trees = new Map<string, Worktree>();

  constructor(
    readonly original: Workspace,
    private readonly request: Pick<FixRequest, "repos" | "findings">,
  ) {
    const repos = new Map(original.repos);
    for (const { base, ...repo } of request.repos) {
      const tree = cached(this.#trees, base.checkout, () => new Worktree({ ...base, prefix: "" }, original.root));
      repos.set(repo.name, { ...repo, root: path.resolve(tree.root, base.prefix) });
    }
    this.workspace = { ...original, repos };
  }

  get trees(): Worktree[] {
    return [...this.#trees.values()];
  }

  repo(name: string): Repo {
    return this.workspace.repos.get(name) as Repo;
  }

  treeOf(repo: string): Worktree {
    return this.#trees.get(this.request.repos.find(({ name }) => name === repo)?.base.checkout ?? "") as Worktree;
  }

  manifests(): Manifest[] {
    const areas = this.request.findings.flatMap(({ area, page_id }) => (page_id && area) || []);
    return areas.length === 0 ? [] : enabledManifests(this.workspace, [...new Set(areas)]);
  }

  /** The repositories as an audit would read them now. */
  context(): Context {
    // A workspace that is committed has a copy in the worktree, which is no more docs or code than it is itself.
    const { paths, configFile, root } = this.workspace;
    const moved = Object.entries(paths).map(([place, file]) => [place, this.#copyOf(file)]);
    const own = { root: this.#copyOf(root), configFile: this.#copyOf(configFile) };
    const pages = this.manifests().flatMap(({ docsRepo, pages }) => pages.map((page) => ({ ...page, docsRepo })));
    return new Context(
      { ...this.workspace, ...own, paths: { ...Object.fromEntries(moved), cache: paths.cache } },
      (repo) => pages.flatMap((page) => (page.docsRepo.name === repo.name ? page.path : [])),
    );
  }

  /** The text of a file that may be edited. One that does not exist is empty. */
  read(repo: string, file: string): string {
    const read = readRepoFile(this.repo(repo).root, file);
    if (isSecret(this.repo(repo), file)) throw new Objection(`${file} ${SECRET}.`);
    if (!read.ok && read.problem !== "missing") throw new Objection(`${file} ${read.why}.`);
    const unfit = read.ok ? reasonToSkip(file, read.text) : undefined;
    if (unfit) throw new Objection(`${file} ${unfit}, so it is not edited.`);
    return read.ok ? read.text : "";
  }

  /** Makes one more edit. Throws an `Objection` if it cannot be made. */
  apply({ finding: { repo }, mend }: Mended): void {
    const tree = this.treeOf(repo);
    for (const [file, text] of applyEdits(mend.edits, (file) => this.read(repo, file))) {
      try {
        tree.write(path.posix.join(relativePath(tree.root, this.repo(repo).root), file), text);
      } catch (error) {
        throw error instanceof UsageError ? new Objection(error.message) : error;
      }
    }
  }

  /** Makes the worktrees hold these edits and nothing else. */
  async hold(tasks: Mended[]): Promise<void> {
    for (const tree of this.trees) await tree.reset();
    for (const task of tasks) this.apply(task);
  }

  /** Runs `work` while the worktrees exist. The caller holds the workspace's `fix` lock. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      for (const tree of this.trees) await tree.open();
      return await work();
    } finally {
      for (const tree of this.trees) await tree.remove();
    }
  }

  #copyOf(file: string): string {
    const tree = this.trees.find(({ base }) => !escapesRoot(relativePath(base.checkout, file)));
    return tree ? path.resolve(tree.root, relativePath(tree.base.checkout, file)) : file;
  }
}
