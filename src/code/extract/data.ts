import { extensionOf } from "../languages/index.js";
import { breaksIn, type Cut, joinSymbol, MAX_WEIGHT, MIN_WEIGHT, type Outline } from "./cuts.js";
import { dataDefinitions, SCHEMA_WORDS } from "./data-definitions.js";
import { type Entry, entriesOf } from "./data-entries.js";
import type { SourceText } from "./source-text.js";

const NESTED = new Set(["json", "jsonc", "json5", "arb", "yaml", "yml"]);
const FLAT = new Set(["toml", "ini", "cfg", "properties"]);

/** Cuts a schema, an API description, a config file or a file of UI strings by its keys. */
export function outlineData(path: string, source: SourceText): Outline | undefined {
  const extension = extensionOf(path.replace(/\.(example|sample|dist)$/, ""));
  if (!NESTED.has(extension) && !FLAT.has(extension)) return undefined;
  const entries = entriesOf(source, FLAT.has(extension));
  const cuts: Cut[] = [{ at: 0, kind: "data", symbol: "" }];

  const cutList = (list: Entry[], symbol: string): void => {
    let run: Entry[] = [];
    let mustCut = false;
    const cut = (entry: Entry, own = symbol): void => void cuts.push({ at: entry.start, kind: "data", symbol: own });
    const endRun = (): void => {
      for (const entry of breaksIn(source, run)) cut(entry);
      run = [];
    };
    for (const entry of list) {
      const weight = source.weight(entry.start, entry.end);
      const isAlone = weight > MAX_WEIGHT || (entry.children.length > 0 && weight >= MIN_WEIGHT);
      const inner = joinSymbol(symbol, SCHEMA_WORDS.has(entry.key) ? "" : entry.key);
      if (isAlone || entry.comment) endRun();
      if (isAlone || mustCut || entry.comment) cut(entry, weight > MAX_WEIGHT ? inner : symbol);
      mustCut = isAlone;
      if (!isAlone) run.push(entry);
      else if (weight > MAX_WEIGHT) cutList(entry.children, inner);
    }
    endRun();
  };

  cutList(entries, "");
  return { cuts, definitions: dataDefinitions(path, source, entries) };
}
