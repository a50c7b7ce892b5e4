import { posix } from "node:path";
import { groupBy } from "../../common/collections.js";
import { lineFinder } from "../../docs/lines.js";
import { redact } from "../../repos/redact.js";
import { withoutClosingTests } from "../declared.js";
import { extensionOf, languageOf } from "../languages/index.js";
import { constantsIn } from "./constants.js";
import { dataSets } from "./data-sets.js";
import { declaredSets } from "./declared-sets.js";
import { variablesIn } from "./environment.js";
import { keywordSets } from "./keyword-sets.js";
import { literalSets } from "./literal-sets.js";
import type { CodeSet, Member } from "./set.js";
import { tokenize } from "./tokens.js";

export { type CodeSet, isChoice, isSetting, type Kind, type Member } from "./set.js";

/** Parsing blocks the thread for about a second per megabyte. */
const MAX_LENGTH = 1_000_000;
const MAX_VALUE_LENGTH = 120;
const DATA = /^(ya?ml|json[c5]?|toml|ini|conf|properties)$/;
const WITH_KEYWORDS = /^(kts?|swift|scala|groovy|zig)$/;
const OTHER_CODE = /^((ba|z)?sh|dart|lua|exs?|cr|nim|jl|r|p[lm]|ps1|hs|ml|tf|vue|svelte|mm?|fs|erl|clj|def|inc)$/;

/** Whether `setsOf` can find anything in a file of this name. */
export function canHoldSets(path: string): boolean {
  const extension = extensionOf(path);
  return (
    languageOf(path) !== undefined ||
    /(^|\/)(bin|exe|libexec)\/[\w-]+$|(^|\/)[\w-]*entrypoint$/.test(path) ||
    [DATA, WITH_KEYWORDS, OTHER_CODE].some((kind) => kind.test(extension))
  );
}

export function isData(path: string): boolean {
  return DATA.test(extensionOf(path));
}

/** The sets of names that a source file declares, with their literal defaults. The result is plain JSON, with no credentials. */
export async function setsOf(path: string, unmasked: string): Promise<CodeSet[]> {
  if (unmasked.length > MAX_LENGTH) return [];
  const text = withoutClosingTests(redact(unmasked));
  if (isData(path)) return dataSets(path, text);
  const language = languageOf(path);
  const tokens = tokenize(path, text);
  const sets = [
    ...exportList(path, text),
    ...(language ? await declaredSets(language, text) : []),
    ...(WITH_KEYWORDS.test(extensionOf(path)) ? keywordSets(tokens, text) : []),
    { owner: "", isDeclared: true, members: variablesIn(path, text) },
    ...literalSets(tokens, text).filter(({ owner }) => owner !== "__all__"),
  ];
  const constants = groupBy(constantsIn(text), ({ name }) => name);
  for (const member of sets.flatMap(({ members }) => members)) {
    const named = constants.get(member.value?.replace(/^(self|Self|this|static)(\.|::)/, "") ?? "");
    const value = named?.length === 1 ? named[0]?.value : member.value;
    member.value = value && value.length <= MAX_VALUE_LENGTH && !/^[({]/.test(value) ? value : undefined;
  }
  return sets.filter(({ members }) => members.length > 0);
}

/** What a Python module names in `__all__`. */
function exportList(path: string, text: string): CodeSet[] {
  const list = /^(__all__[^=\n]{0,40}=\s*[[(])([^\])]*)/m.exec(text);
  if (!list) return [];
  const modules = new Map<string, string>();
  for (const [, module = "", names = ""] of text.matchAll(/^from [\w.]*?(\w+) import (\([^)]*\)|.*)/gm))
    for (const name of names.match(/\w+/g) ?? []) modules.set(name, module);
  const [lineAt, start] = [lineFinder(text), list.index + (list[1]?.length ?? 0)];
  const members = [...(list[2] ?? "").matchAll(/#.*|["']([A-Za-z]\w*)["']/g)].flatMap(({ 1: name, index }): Member[] =>
    name
      ? [
          {
            name,
            kind: /^[A-Z]/.test(name) ? "type" : "function",
            line: lineAt(start + index),
            module: modules.get(name),
          },
        ]
      : [],
  );
  const { name, dir } = posix.parse(path);
  return [{ owner: name === "__init__" ? posix.basename(dir) : name, isDeclared: true, members }];
}
