import fs from "node:fs";
import path from "node:path";
import { parse } from "smol-toml";
import { cli } from "../support/cli.js";
import { commit, readText, tempTree } from "../support/files.js";
import { PROJECT } from "../support/workspace.js";

/** A committed project, with `run(...args)` to call docs-audit in it. */
export function project(files = PROJECT) {
  const root = path.join(tempTree(), "app");
  commit(root, files);
  return { root, run: (...args) => cli(args, { cwd: root }) };
}

/** The parsed manifests of a workspace, by area. */
export function manifestsIn(root) {
  const names = fs.readdirSync(path.join(root, "manifests")).filter((name) => name.endsWith(".toml"));
  return Object.fromEntries(names.map((name) => [name.slice(0, -5), parse(readText(root, "manifests", name))]));
}

/** The source files of every page, by the page's path. */
export function mappingOf(root) {
  return Object.fromEntries(
    Object.values(manifestsIn(root)).flatMap(({ pages, sources = [] }) =>
      pages.map(({ id, path }) => [path, sources.flatMap((one) => (one.applies_to.includes(id) ? one.paths : []))]),
    ),
  );
}

/** Every file under `root` with its content, less git's own. */
export function snapshot(root) {
  const files = fs
    .readdirSync(root, { recursive: true })
    .filter((name) => !name.startsWith(".git/") && fs.statSync(path.join(root, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, readText(root, name)]));
}

/** A page and the module that it documents. */
export const feature = (name, page = `docs/${name}.md`) => ({
  [page]: `# About ${name}\n\nCall \`start_${name}(size)\` to begin, and \`stop_${name}()\` to end.\n`,
  [`src/${name}.py`]: `def start_${name}(size):\n    """Begin."""\n    return size\n\n\ndef stop_${name}():\n    """End."""\n`,
});
