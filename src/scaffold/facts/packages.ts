import { isShipped } from "../../code/file-kinds.js";
import { type Package, packagesAmong } from "../../code/packages/index.js";
import { isExhibit } from "../../code-audit/file-roles.js";
import { join, type Tree } from "../../docs/tree.js";

/** The product's packages, outer ones first. Those of examples, tests and the docs site are left out. */
export function packagesIn(tree: Tree): Package[] {
  return packagesAmong(tree.files, tree)
    .filter(({ file, folder }) => !isExhibit(file) && isShipped(`${folder}/_`))
    .map((found) => {
      // Beside a manifest that lists what the package needs, a list of requirements is for its developers.
      const beside = ["pyproject.toml", "setup.py"].map((each) => tree.text(join(found.folder, each))).join("\n");
      if (!found.file.endsWith(".txt") || !/^dependencies *=|install_requires/m.test(beside)) return found;
      return { ...found, dependencies: found.dependencies.map((each) => ({ ...each, isExtra: true })) };
    })
    .sort((a, b) => a.file.split("/").length - b.file.split("/").length);
}
