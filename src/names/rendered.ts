import { posix } from "node:path";
import type { Name } from "./catalog.js";

/** Sphinx's autodoc and Breathe, in reStructuredText or MyST, and mkdocstrings. */
const DIRECTIVE =
  /^[ \t]*(?:\.\. (?:auto|doxygen)\w+::|[`:]{3,6}\{(?:auto|doxygen)\w+\}|:::(?= \w+\.\w)) +([\w.:]{1,200})/gm;
const SUMMARY = /^[ \t]*\.\. autosummary::.*((?:\n(?:[ \t].*)?$){1,2000})/gm;

/** The modules, classes and functions whose doc comments a page has its generator print. */
export function renderedIn(text: string): Set<string> {
  if (!/auto[a-z]|doxygen|::: /.test(text)) return new Set();
  const targets = [...text.matchAll(DIRECTIVE)].map((match) => match[1] as string);
  for (const [, list = ""] of text.matchAll(SUMMARY))
    targets.push(...(list.match(/(?<=^[ \t]{1,20}~?)[\w.]+$/gm) ?? []));
  return new Set(targets.map((target) => target.split(/[.:]/).at(-1) as string));
}

/** The targets that would print a name: what it is part of, and its module. */
export function targetsOf({ top, definition, file }: Name): string[] {
  const { name, dir } = posix.parse(file.path);
  return [top, definition.owner, name === "__init__" ? posix.basename(dir) : name].filter(Boolean);
}
