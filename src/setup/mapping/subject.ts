import { posix } from "node:path";
import { squash } from "../../common/text.js";
import { fencedSpans } from "../../docs/lines.js";
import { isCompound, namesIn, namesOfPage } from "../../evidence/page-names.js";
import { titleOf } from "./title.js";

/** A file of one of these names goes by its folder's. */
const NAMED_FOR_ROLE = /^(_?index|readme|overview|mod|lib|main|__init__)$/i;
const SETTINGS_SAMPLE = /^[^\n]*(```|~~~) ?(ya?ml|toml|json[c5]?|ini|properties|hcl|env|dotenv)\b/;
const KEY_IN_SAMPLE = /(?<=^[ \t#-]{0,40}"?)[A-Za-z][\w-]{2,80}(?="? ?[:=])/gm;
const SET_APART = /`[^`\n]+`|^(?:#+ |=+ |\.\. | {3}|\t|\|).*/gm;
const FLAG = /(?<![\w-])--[a-z][\w-]{2,80}/g;
/** Directives of Sphinx and mkdocstrings that print a module's doc comments. */
const PRINTED_MODULE = /(?<=(?:automodule::|\{automodule\}|^:::) {1,4})\w+(?:\.\w+)+/gm;

/** What a page is about, as far as finding its code goes. */
export interface Subject {
  path: string;
  title: string;
  /** What its file and its title call it, as `topicOf` gives them. */
  topics: string[];
  /** What it explains, as against what its samples only use: each squashed name with a spelling. */
  names: Map<string, string>;
  /** Every name that it writes as code, squashed. */
  used: Set<string>;
  /** The modules whose doc comments it prints. */
  modules: string[];
}

export function subjectOf(path: string, text: string): Subject {
  const title = titleOf(path, text) ?? (stemOf(path) || posix.parse(path).name);
  const { discussed: names, used } = namesOfPage(text);
  const samples = fencedSpans(text).map(({ start, end }) => text.slice(start, end));
  // In plain prose, a word such as JavaScript is a brand.
  const inCode = namesIn([...samples, ...(text.match(SET_APART) ?? [])].join("\n"));
  for (const [name, spelling] of names)
    if (/^[A-Z][A-Za-z]+$/.test(spelling) && !inCode.has(name) && names.delete(name)) used.delete(name);
  const keys = samples.flatMap((sample) => (SETTINGS_SAMPLE.test(sample) && sample.match(KEY_IN_SAMPLE)) || []);
  for (const spelling of [...keys, ...(text.replaceAll("\\-", "-").match(FLAG) ?? [])]) {
    names.set(squash(spelling), spelling);
    used.add(squash(spelling));
  }
  const modules = [...new Set(text.match(PRINTED_MODULE))];
  return { path, title, topics: [stemOf(path), title].flatMap(topicsOf), names, used, modules };
}

/** What a page or a source file is named for. */
export function stemOf(path: string): string {
  const [name = "", folder = ""] = path.split("/").reverse();
  const stem = name.replace(/\..*/, "");
  return NAMED_FOR_ROLE.test(stem) ? folder : stem;
}

/** "Validation and serialization" is about both. */
function topicsOf(name: string): string[] {
  return [...new Set([name, ...name.split(/[ _-](?:and|&)[ _-]/i)])].map(topicOf);
}

/** The same for `rate-limits`, `RateLimit` and `ratelimit`. */
export function topicOf(name: string): string {
  // Pages are often numbered, to put them in order.
  return squash(name.replace(/^\d+[._ -]+/, ""))
    .replace(/ies$/, "y")
    .replace(/(?<=..[^su])s$/, "");
}

/** A name of several words, or a flag, is hardly written by chance. */
export function isDistinct(spelling: string): boolean {
  return isCompound(spelling) || spelling.includes("-");
}
