import { type Declaration, declarationsIn } from "./extract/declarations.js";
import { SourceText } from "./extract/source-text.js";
import { Syntax } from "./extract/syntax.js";
import type { Language } from "./languages/language.js";
import { parse } from "./parser.js";

const MAX_KEPT_LENGTH = 8_000_000;
const TEST_MODULE = "\n#[cfg(test)]\nmod ";

/** A declaration that outlives its syntax tree. Rows count from 0. */
export interface KeptDeclaration extends Omit<Declaration, "node" | "body" | "parent"> {
  parent: KeptDeclaration | undefined;
  /** The rows of its first modifier, of its name and of its end. */
  rows: { first: number; name: number; last: number };
  /** Python documents an attribute with a string below it. */
  docAfter: string;
}

// A file's outline and its sets are made from the same declarations, by callers that know nothing of each other.
const kept = new Map<string, { language: Language; declarations: KeptDeclaration[] }>();
let keptLength = 0;

/** What `declarationsIn` finds in a text, which callers must not change. Undefined when parsing takes too long. */
export async function declarationsOf(language: Language, whole: string): Promise<KeptDeclaration[] | undefined> {
  const text = withoutClosingTests(whole);
  const known = kept.get(text);
  if (known?.language === language) return known.declarations;
  const declarations = await read(language, text);
  if (!declarations) return undefined;
  if (keptLength > MAX_KEPT_LENGTH) {
    kept.clear();
    keptLength = 0;
  }
  kept.set(text, { language, declarations });
  keptLength += whole.length;
  return declarations;
}

/** The test modules that end a Rust file declare nothing of the product, and are often half of it. */
export function withoutClosingTests(text: string): string {
  const start = text.lastIndexOf(TEST_MODULE);
  const isLast = start >= 0 && text.indexOf("\n}", start) === text.trimEnd().length - "\n}".length;
  const opensBlock = isLast && /^\w+ \{\n/.test(text.slice(start + TEST_MODULE.length));
  return opensBlock ? withoutClosingTests(text.slice(0, start + 1)) : text;
}

async function read(language: Language, text: string): Promise<KeptDeclaration[] | undefined> {
  const tree = await parse(language, text);
  if (!tree) return undefined;
  try {
    const source = new SourceText(text);
    const made = new Map<Declaration, KeptDeclaration>();
    for (const declaration of declarationsIn(new Syntax(language, source), tree.rootNode)) {
      const { node, body: _, parent, ...facts } = declaration;
      const { at, prefix } = facts;
      const rows = {
        first: source.rowAt(at - prefix.length),
        name: source.rowAt(at),
        last: source.rowAt(Math.max(node.endIndex - 1, at)),
      };
      made.set(declaration, { ...facts, parent: parent && made.get(parent), rows, docAfter: docAfter(declaration) });
    }
    return [...made.values()];
  } finally {
    tree.delete();
  }
}

function docAfter({ type, node }: Declaration): string {
  const after = type === "assignment" ? node.parent?.nextNamedSibling : undefined;
  const next = (after?.type === "comment" ? after.nextNamedSibling : after)?.firstNamedChild;
  return next?.type === "string" ? next.text : "";
}
