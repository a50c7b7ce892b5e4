import { lineFinder } from "../../docs/lines.js";
import type { List } from "./entry.js";

/** Sphinx's autodoc and Breathe, in reStructuredText or MyST, and mkdocstrings; each with its indented options. */
const DIRECTIVE =
  /^[ \t]*(?:\.\. (?:auto(?!summary)|doxygen)\w+::|[`:]{3,6}\{(?:auto|doxygen)\w+\}|:::(?= \w+(?:\.\w|$))) +([\w.:]{1,200}).*((?:\n(?:[ \t]+(?!\.\. )\S|:\w).*){0,200})/gm;
const SUMMARY = /^[ \t]*\.\. autosummary::.*((?:\n(?:[ \t].*)?$){1,2000})/gm;
/** Directives that run a program for its help text, or take that from a file which the build writes. */
const HELP =
  /^[ \t]*(?:\.\. |[`:]{3,6}\{)(?:argparse|click|typer|autoprogram|sphinx_argparse_cli|(?:program-output|command-output|literalinclude)(?=.*help))\b|^::: mkdocs-(?:click|typer)/m;
const NAMED_MEMBERS = /(?<![\w-])members: *((?:\[?\w.*|(?=\n\s+- ))(?:\n\s+(?:- \w+|\w+(?:,.*)?$))*)/m;

/** A thing alone, with its parameters; with its members that have a comment; or with all. */
export type Extent = "signature" | "commented" | "all";

export interface Autodoc {
  /** The modules, classes and functions that a generator prints, by the last part of their names. */
  printed: [name: string, extent: Extent][];
  /** The members that a directive names, and the things of one package that the page prints. */
  lists: List[];
}

export function printsHelp(text: string): boolean {
  return HELP.test(text);
}

export function autodocIn(text: string): Autodoc {
  const found: Autodoc = { printed: [], lists: [] };
  if (!/auto[a-z]+(::|\})|doxygen|::: /.test(text)) return found;
  const lineAt = lineFinder(text);
  const byPackage = new Map<string, List>();
  const print = (target: string, line: number, extent: Extent): void => {
    const [name = "", subject = ""] = target.split(/[.:]+/).reverse();
    found.printed.push([name, extent]);
    const list = byPackage.get(subject) ?? { form: "entries", subjects: [subject], entries: [] };
    byPackage.set(subject, list);
    list.entries.push({ name, aliases: [], line });
  };
  for (const { 0: directive, 1: target = "", 2: options = "", index } of text.matchAll(DIRECTIVE)) {
    const line = lineAt(index);
    const members = NAMED_MEMBERS.exec(options)?.[1]?.match(/\w+/g);
    if (!members || /^(true|false|yes|no)$/.test(members[0])) {
      print(target, line, extentOf(directive));
      continue;
    }
    for (const name of members) found.printed.push([name, "signature"]);
    const entries = members.map((name) => ({ name, aliases: [], line: line + 1 }));
    found.lists.push({ form: "entries", subjects: [target], entries });
  }
  for (const { 1: list = "", index } of text.matchAll(SUMMARY))
    for (const target of list.match(/(?<=^[ \t]{1,20}~?)[\w.]+$/gm) ?? []) print(target, lineAt(index), "all");
  found.lists.push(...byPackage.values());
  return found;
}

/** Sphinx prints members only on request. Other generators and Sphinx's extensions are taken to print all. */
function extentOf(directive: string): Extent {
  if (!/^[^\n]*auto(module|class|exception)\b/.test(directive) || directive.includes(":undoc-members:")) return "all";
  return /:(inherited-)?members:/.test(directive) ? "commented" : "signature";
}
