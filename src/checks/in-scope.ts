import ignore from "ignore";
import { isInside } from "../docs/tree.js";

/** Whether a file is among `paths`, by default all, and is not excluded. */
export function scopeFilter(exclude: string[], paths?: string[]): (file: string) => boolean {
  const excluded = ignore({ ignorecase: false, allowRelativePaths: true }).add(
    exclude.map((glob) => glob.replaceAll("\\", "/").replace(/^\.\//, "/")),
  );
  return (file) =>
    (paths?.some((path) => isInside(path, file)) ?? true) && !(exclude.length > 0 && excluded.ignores(file));
}
