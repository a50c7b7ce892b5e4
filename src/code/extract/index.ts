import { redact } from "../../repos/redact.js";
import { isTestPath, reasonToSkip } from "../file-kinds.js";
import { languageOf } from "../languages/index.js";
import type { Language } from "../languages/language.js";
import { parse } from "../parser.js";
import type { Unit } from "../unit.js";
import { assemble } from "./assemble.js";
import { cutCode } from "./code-cuts.js";
import type { Outline } from "./cuts.js";
import { outlineData } from "./data.js";
import { declarationsIn } from "./declarations.js";
import { definitionsOf } from "./definitions.js";
import { settingsIn } from "./settings.js";
import { SourceText } from "./source-text.js";
import { Syntax } from "./syntax.js";

/** Parsing blocks the thread for about a second per megabyte, so longer code is read as plain text. */
const MAX_PARSED_LENGTH = 2_000_000;

/** `skipped` completes a sentence that starts with the file's name. */
type Extraction = { units: Unit[]; isTest: boolean } | { skipped: string };

/** Splits a file into units. Its path picks the language. */
export async function extractUnits(path: string, text: string): Promise<Extraction> {
  const skipped = reasonToSkip(path, text);
  if (skipped) return { skipped };
  const source = new SourceText(redact(text));
  const isTest = isTestPath(path);
  const language = text.length <= MAX_PARSED_LENGTH ? languageOf(path) : undefined;
  const outline = language ? await outlineCode(language, source, isTest) : outlineData(path, source);
  const { cuts, definitions } = outline ?? { cuts: [{ at: 0, kind: "chunk", symbol: "" }], definitions: [] };
  const units = assemble(source, cuts, definitions);

  for (const unit of units) if (isTest || unit.kind === "test") unit.defines = [];
  return { units, isTest };
}

async function outlineCode(language: Language, source: SourceText, isTest: boolean): Promise<Outline | undefined> {
  const tree = await parse(language, source.text);
  if (!tree) return undefined;
  try {
    const syntax = new Syntax(language, source);
    const root = tree.rootNode;
    const definitions = isTest
      ? []
      : [...definitionsOf(syntax, declarationsIn(syntax, root)), ...settingsIn(source, !language.isUntyped)];
    return { cuts: cutCode(syntax, root), definitions };
  } finally {
    tree.delete();
  }
}
