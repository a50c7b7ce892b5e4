import { type Package, packagesAmong, type Runtime } from "../code/packages/index.js";
import { entriesAt } from "../docs/data.js";
import { foldersAbove, join, type Tree } from "../docs/tree.js";

/** The package manifests of a repository, read when first needed. */
export class Packages {
  private found: Package[] | undefined;

  constructor(private readonly tree: Tree) {}

  get all(): Package[] {
    this.found ??= packagesAmong(
      this.tree.configs("package.json", "pyproject.toml", "Cargo.toml", "go.mod"),
      this.tree,
    );
    return this.found;
  }

  /** The manifests in the folders above a file, nearest first. */
  above(file: string, runtime: Runtime): Package[] {
    return foldersAbove(file).flatMap((folder) =>
      this.all.filter((one) => one.folder === folder && one.runtime === runtime),
    );
  }

  /** The keys of a table of a folder's package.json. Undefined when there is no such file, or it does not parse. */
  npmKeys(folder: string, ...tables: string[]): string[] | undefined {
    const manifest = this.tree.data(join(folder, "package.json"));
    return manifest === undefined
      ? undefined
      : tables.flatMap((table) => entriesAt(manifest, table).map(([key]) => key));
  }
}
