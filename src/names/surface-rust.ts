import { posix } from "node:path";
import { type Exports, NOTHING, nearestFolderWith, type Tree } from "./tree.js";

const RE_EXPORT = /(#\[doc\(hidden\)\]\s*)?\bpub use ([^;]{1,5000});/g;

/** Follows the `mod` declarations from a crate's root down to a file, and the `pub use` lines on the way. */
export function rustExports(tree: Tree, path: string): Exports {
  const crate = nearestFolderWith(tree, path, "Cargo.toml");
  if (crate === undefined) return "all";
  const root = posix.join(crate, "src");
  // A program has no API.
  if (!path.startsWith(`${root}/`) || !tree.paths.has(`${root}/lib.rs`) || path === `${root}/main.rs`) return NOTHING;
  // Nor has a library that is only built for another language to load.
  if (/^crate[-_]type\s*=\s*\["cdylib"\]/m.test(tree.read(posix.join(crate, "Cargo.toml")) ?? "")) return NOTHING;

  const modules = path
    .slice(root.length + 1)
    .replace(/(^lib|\/mod)?\.rs$/, "")
    .split("/")
    .filter(Boolean);
  const named = new Set<string>();
  let isOpen = true;
  for (const [depth, module] of modules.entries()) {
    const folder = posix.join(root, ...modules.slice(0, depth));
    const parent =
      depth === 0 ? `${root}/lib.rs` : [`${folder}.rs`, `${folder}/mod.rs`].find((file) => tree.paths.has(file));
    const text = (parent && tree.read(parent)) ?? "";
    const uses = [...text.matchAll(RE_EXPORT)].flatMap(([, isHidden, use = ""]) => (isHidden ? [] : [use]));
    if (isOpen || named.size > 0) for (const name of uses.join().match(/\w+/g) ?? []) named.add(name);
    const declared = [...text.matchAll(/(#\[doc\(hidden\)\]\s*)?\bpub mod (\w+)/g)];
    isOpen &&=
      declared.some(([, isHidden, name]) => name === module && !isHidden) ||
      uses.some((use) => use.includes(`${module}::*`));
  }
  return isOpen ? "all" : named;
}
