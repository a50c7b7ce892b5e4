import type { CodeFile } from "../code/code-file.js";
import { isOnShelf } from "../code/codebase.js";
import { digest } from "../common/hash.js";
import type { NameGroup } from "../names/index.js";
import type { Bundle, Candidate } from "./bundle.js";
import { type Definition, isAbout, touches } from "./definitions.js";
import type { Material } from "./material.js";
import type { PageNames } from "./page-names.js";
import type { Sources } from "./sources.js";

/**
 * Who maps this few definitions to a page means them all, whatever their words. The limits differ so that crossing
 * one costs no call: at the first no definition is new, and at the second the fingerprint stays.
 */
const FEW = { watched: 20, shown: 60 };

/** All that a page's material is made from. It takes no parsing. */
export interface Ingredients {
  frame: Bundle;
  /** Of the page's text, before it was made compact. */
  contentDigest: string;
  names: PageNames;
  mapped: CodeFile[];
  /** Those of `mapped` that no other page has. */
  own: Set<CodeFile>;
  discovered: CodeFile[];
  /** Each with the first of its citations that the page may be shown. */
  groups: { group: NameGroup; code: NameGroup["evidence"][number] | undefined }[];
  unknownNames: string[];
  budget: number;
  hasLookups: boolean;
  isLeftToLookups: boolean;
}

/** Changes with any of the ingredients. */
export function digestOf({ names, mapped, own, discovered, ...plain }: Ingredients): string {
  const files = [mapped, [...own], discovered].map((list) => list.map((file) => [file.repo, file.path, file.digest]));
  return digest(JSON.stringify([plain, files, [...names.discussed], [...names.used], names.titleWords]), 32);
}

export async function gather(sources: Sources, ingredients: Ingredients, signal?: AbortSignal): Promise<Material> {
  const { contentDigest, mapped, own, discovered, groups, ...given } = ingredients;
  const { names } = given;
  const isDiscovered = (file: CodeFile): boolean => discovered.includes(file);
  const files = [...mapped, ...discovered];
  const product = files.filter(({ path }) => isOnShelf(path, "code"));
  const all: Definition[] = [];
  for (const file of product.length > 0 ? product : files) {
    signal?.throwIfAborted();
    all.push(...(await sources.definitionsIn(file)));
  }
  const offered = all.filter(({ file, symbol }) => !isDiscovered(file) && !/(^|\.)[_#][^_]/.test(symbol));
  const meant = offered.length <= FEW.watched ? offered.filter(({ file }) => own.has(file)) : [];
  const watched = [...new Set([...all.filter((one) => isAbout(names, one)), ...meant])];
  const others = [
    ...all.filter((one) => touches(names, one) && !isDiscovered(one.file)),
    ...(offered.length <= FEW.shown ? offered : []),
  ];
  const related = watched.length + others.length > 0 ? [...new Set([...watched, ...others])] : all;
  const fingerprint = digest([contentDigest, ...new Set(watched.map(({ id }) => id).sort())].join());
  const candidates = groups.map((one) => candidateOf(one, all));
  return { ...given, fingerprint, files, isDiscovered, all, related, watched, candidates };
}

function candidateOf({ group, code }: Ingredients["groups"][number], all: Definition[]): Candidate {
  const { key, owner, names, message, evidence } = group;
  const isCited = ({ file, from, to }: Definition): boolean =>
    evidence.some(({ repo, path, line }) => repo === file.repo && path === file.path && from <= line && line <= to);
  const units = all.filter(isCited).map(({ id }) => id);
  return { id: key, owner, names, units, message, ...(code && { code: { ...code, quote: code.quote.slice(0, 160) } }) };
}
