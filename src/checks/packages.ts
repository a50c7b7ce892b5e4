import { dig, entriesAt, stringAt } from "../docs/data.js";
import { folderOf, foldersAbove, join, nameOf, type Tree } from "../docs/tree.js";

export type Runtime = "Node.js" | "Python" | "Go" | "Rust";

/** What a package manifest says. */
export interface Package {
  file: string;
  folder: string;
  runtime: Runtime;
  name: string | undefined;
  version: string | undefined;
  /** Whether it says that it is not published. */
  isPrivate?: boolean;
  /** The versions of its runtime that it asks for, as written. */
  needs: string | undefined;
}

/** The package manifests of a repository, read when first needed. */
export class Packages {
  private found: Package[] | undefined;

  constructor(private readonly tree: Tree) {}

  get all(): Package[] {
    this.found ??= this.tree
      .configs("package.json", "pyproject.toml", "Cargo.toml", "go.mod")
      .map((file) => this.read(file));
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

  private read(file: string): Package {
    const place = { file, folder: folderOf(file) };
    if (nameOf(file) === "go.mod") {
      const needs = /^go (\d[\d.]*)/m.exec(this.tree.text(file))?.[1];
      return { ...place, runtime: "Go", name: undefined, version: undefined, needs };
    }
    const data = this.tree.data(file);
    const about = (table: unknown): Pick<Package, "name" | "version"> => ({
      name: stringAt(table, "name"),
      version: stringAt(table, "version"),
    });
    if (nameOf(file) === "package.json")
      return {
        ...place,
        runtime: "Node.js",
        ...about(data),
        isPrivate: dig(data, "private") === true,
        needs: stringAt(data, "engines", "node"),
      };
    if (nameOf(file) === "Cargo.toml") {
      const needs = stringAt(data, "package", "rust-version") ?? stringAt(data, "workspace", "package", "rust-version");
      return { ...place, runtime: "Rust", ...about(dig(data, "package")), needs };
    }
    const needs =
      stringAt(data, "project", "requires-python") ?? stringAt(data, "tool", "poetry", "dependencies", "python");
    return { ...place, runtime: "Python", ...about(dig(data, "project") ?? dig(data, "tool", "poetry")), needs };
  }
}
