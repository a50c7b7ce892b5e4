import fs from "node:fs";
import path from "node:path";
import { messageOf, UsageError } from "../common/errors.js";
import { isForeign } from "../docs/pages.js";
import { foldersAbove, join, Tree } from "../docs/tree.js";
import { escapesRoot, normalizePath, realPath } from "../repos/paths.js";

/** What the arguments of `check` name. */
export interface Scope {
  /** DIR, absolute. Findings give their paths from here. */
  folder: string;
  /** The checkout that holds it, where configs, manifests and link targets are looked for; else DIR itself. */
  root: string;
  /** DIR from the root; "" when they are the same. */
  prefix: string;
  /** What to report on, from the root. */
  paths: string[];
}

/** The first argument is DIR when it is a folder that holds the others. Else all are paths in the current folder. */
export function scopeOf(args: string[]): Scope {
  const [first = ".", ...rest] = args;
  const start = realPath(first);
  const isDir =
    start !== undefined &&
    fs.statSync(start).isDirectory() &&
    (rest.every((one) => locate(start, one) !== undefined) || locate(process.cwd(), first) === undefined);
  const isLoneFile = !isDir && start !== undefined && rest.length === 0 && locate(process.cwd(), first) === undefined;
  const folder = isDir ? start : isLoneFile ? path.dirname(start) : (realPath(".") as string);
  const root = checkoutOf(folder);
  const prefix = join(normalizePath(path.relative(root, folder)));
  const paths = (isDir ? rest : args).map((written) => {
    const found = locate(folder, written);
    if (found === undefined)
      throw new UsageError(
        realPath(written)
          ? `${written} is outside ${folder}. Check each folder by itself.`
          : `${written} does not exist. Name a folder, or files in it.`,
      );
    return join(prefix, found);
  });
  return { folder, root, prefix, paths: paths.length > 0 ? paths : [prefix] };
}

/** The path within `folder` of something named from there, or from the current folder. */
function locate(folder: string, written: string): string | undefined {
  return [path.resolve(folder, written), path.resolve(written)]
    .filter((file) => fs.existsSync(file))
    .map((file) =>
      normalizePath(path.relative(folder, path.join(realPath(path.dirname(file)) ?? "", path.basename(file)))),
    )
    .find((inner) => !escapesRoot(inner));
}

function checkoutOf(folder: string): string {
  let root = folder;
  while (!fs.existsSync(path.join(root, ".git"))) {
    if (path.dirname(root) === root) return folder;
    root = path.dirname(root);
  }
  const inner = join(normalizePath(path.relative(root, folder)));
  const ignoreFiles = foldersAbove(inner).map((above) => join(above, ".gitignore"));
  // A folder that the checkout ignores, or keeps as a sample, is a project of its own.
  return inner !== "" && (new Tree(root, ignoreFiles).whyUnlisted(inner) || isForeign(`${inner}/`)) ? folder : root;
}

/** The files that differ from where the branch left `ref`, new and deleted ones included. */
export async function changedSince(root: string, ref: string): Promise<string[]> {
  const { git, splitNul } = await import("../repos/git.js");
  try {
    const base = (await git(root, ["merge-base", "--end-of-options", ref, "HEAD"])).trim();
    const changed = await git(root, ["diff", "--name-only", "-z", "--no-renames", "--no-ext-diff", "--relative", base]);
    return splitNul(changed + (await git(root, ["ls-files", "--others", "--exclude-standard", "-z"])));
  } catch (error) {
    throw new UsageError(
      `--since ${ref}: ${messageOf(error).split("\n")[0]}. Name a branch, tag or commit that this clone has, with the history since.`,
    );
  }
}
