import { posix } from "node:path";
import type { Exports, Tree } from "./tree.js";

const SCRIPT_ENDING = /(\.d)?\.[cm]?[jt]sx?$/;
const ENDINGS = [".ts", ".tsx", ".mts", ".d.ts", ".d.mts", ".d.cts", ".js", ".mjs", ".cjs", ".jsx"];
const LINK =
  /\b(import|export)\s(?:type\s)?([\w$*,{}\s]{1,20000}?)\bfrom\s*["'](\.[^"']*)["']|(?:\b(?:const|let|var) ([\w$,:{}\s]{1,2000})|\b(exports(?:\.[\w$]+)? ?))= ?require\(["'](\.[^"']*)["']\)|\b__exportStar\(require\(["'](\.[^"']*)["']/g;
const OWN_EXPORT =
  /^[ \t]*(?:export (?:type )?|export default |export ?= ?|(?:module\.)?exports(?:\.[\w$]+)? ?= ?)(\{[^{}]{0,20000}\}|[\w$.]+)/gm;

/**
 * What each file of a package shows through the entry points of its package.json and their re-exports.
 * Undefined when the entry points cannot be found.
 */
export function npmExports(tree: Tree, folder: string): Map<string, Exports> | undefined {
  const manifest = parseManifest(tree.read(posix.join(folder, "package.json")) ?? "");
  const written = [manifest.exports, manifest.types, manifest.typings, manifest.module, manifest.main].flatMap(
    (field) => stringsIn(field),
  );
  const entries = (written.length > 0 ? written : ["index"]).flatMap((entry) => entryFiles(tree, folder, entry));
  const found = new Map<string, Exports>();
  // A program or a private package has no API.
  if (entries.length === 0) return written.length === 0 && (manifest.bin || manifest.private) ? found : undefined;

  const queue: [string, Exports][] = entries.map((file) => [file, "all"]);
  for (const [file, wanted] of queue) {
    const known = found.get(file);
    if (known === "all" || (known && wanted !== "all" && [...wanted].every((name) => known.has(name)))) continue;
    found.set(file, wanted === "all" ? wanted : new Set([...(known ?? []), ...wanted]));
    for (const [specifier, passed] of reExportsIn(tree.read(file) ?? "", wanted))
      for (const target of filesFor(tree, posix.join(posix.dirname(file), specifier))) queue.push([target, passed]);
  }
  return found;
}

/** Each module that `text` passes on some of `wanted` from, with the names that it passes on. */
function reExportsIn(text: string, wanted: Exports): [string, Exports][] {
  const code = text.replace(/^[ \t]*(\/\/|\/?\*).*/gm, "");
  const own = new Set([...code.matchAll(OWN_EXPORT)].flatMap((match) => match[1]?.match(/[\w$]+/g) ?? []));
  return [...code.matchAll(LINK)].flatMap((match): [string, Exports][] => {
    const [, keyword, clause, from, variable, assigned, required, starred] = match;
    const specifier = from ?? required ?? starred ?? "";
    const bound = (clause ?? variable ?? "*").trim();
    if (starred || assigned || (keyword === "export" && bound === "*")) return [[specifier, wanted]];
    const passed = bound.split(",").flatMap((part) => {
      const names = part.replace(/\btype\s/, "").match(/[\w$*]+/g) ?? [];
      const local = names.at(-1) ?? "";
      const isPassed = (keyword === "export" || own.has(local)) && (wanted === "all" || wanted.has(local));
      return isPassed ? names : [];
    });
    // A default or a namespace may have any name in its own file.
    const isWhole = !bound.includes("{") || passed.includes("default");
    return passed.length === 0 ? [] : [[specifier, isWhole ? "all" : new Set(passed)]];
  });
}

/** An entry point is often built, and then it is its source that the repository holds. */
function entryFiles(tree: Tree, folder: string, entry: string): string[] {
  const path = posix.join(folder, entry);
  const [before = "", after] = path.split("*");
  if (after !== undefined)
    return [...tree.paths].filter(
      (file) => file.startsWith(before) && file.endsWith(after) && SCRIPT_ENDING.test(file),
    );
  if (entry.endsWith(".json")) return [];
  const shipped = filesFor(tree, path);
  const parts = posix.normalize(entry).split("/");
  const tails = parts.map((_, index) => parts.slice(index).join("/"));
  const sourceIn = (roots: string[]): string[] =>
    tails
      .map((tail) => roots.flatMap((root) => filesFor(tree, posix.join(root, tail))))
      .find((files) => files.length > 0) ?? [];
  const usual = sourceIn(["src", "source", "lib"].map((root) => posix.join(folder, root)));
  if (shipped.length > 0 || usual.length > 0) return [...shipped, ...usual];
  const prefix = folder === "." ? "" : `${folder}/`;
  const inside = [...tree.paths].filter((file) => file.startsWith(prefix));
  return sourceIn([...new Set(inside.map((file) => prefix + file.slice(prefix.length).split("/")[0])), folder]);
}

/** A module's source, its built code and its declarations: whichever exist. */
function filesFor({ paths }: Tree, module: string): string[] {
  const base = module.replace(SCRIPT_ENDING, "");
  const found = (stem: string): string[] => ENDINGS.map((ending) => stem + ending).filter((file) => paths.has(file));
  const files = found(base);
  return files.length > 0 ? files : found(posix.join(base, "index"));
}

function parseManifest(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    // Then the usual entry point is the best guess.
    return {};
  }
}

function stringsIn(value: unknown, depth = 0): string[] {
  if (typeof value === "string") return [value];
  if (typeof value !== "object" || value === null || depth > 8) return [];
  return Object.values(value).flatMap((inner) => stringsIn(inner, depth + 1));
}
