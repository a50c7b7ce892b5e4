import { cached, groupBy, sum } from "../common/collections.js";
import { parseData, stringsUnder } from "../docs/data.js";
import { folderOf, join } from "../docs/tree.js";
import type { Finding } from "../findings/finding.js";
import { churnOf } from "./churn.js";
import type { Project } from "./project.js";

const ENTRY = /(^|\/)(main|__main__|cli|server|app|lib|Program|Startup|\w*Application)\.\w+$/;
const MAX_FOLDERS = 60;

/** What makes a file worth reading early. */
export interface Signals {
  entries: Set<string>;
  users: Map<string, number>;
  churn(path: string): number;
  faults: Map<string, Finding[]>;
}

export async function signalsOf(project: Project, findings: Finding[]): Promise<Signals> {
  const history = await project.history();
  const named = project.packages().flatMap(({ runtime, folder, text }) => {
    const { value } = runtime === "Node.js" ? parseData("json", text) : { value: undefined };
    return ["main", "bin"].flatMap((key) => stringsUnder(value, key)).map((file) => join(folder, file));
  });
  return {
    entries: new Set([...project.modules.keys()].filter((file) => ENTRY.test(file) || named.includes(file))),
    users: await project.fanIn(),
    churn: (path) => churnOf(history, path),
    faults: groupBy(findings, ({ path }) => path),
  };
}

/** The files in reading order: each signal in turn names its best that is left, and size decides among the rest. */
export function inReadingOrder(project: Project, files: string[], signals: Signals, words: string[]): string[] {
  const sizeOf = (file: string): number => project.modules.get(file)?.code.length ?? 1;
  const hitsIn = (file: string): number => {
    const text = words.length > 0 ? project.text(file).toLowerCase() : "";
    // A word counts for less each time, so that variety beats one word repeated.
    return sum(words, (word) => Math.sqrt(text.split(word.toLowerCase()).length - 1));
  };
  const best = (measure: (file: string) => number): string[] =>
    files
      .map((file) => ({ file, amount: measure(file) }))
      .filter(({ amount }) => amount > 0)
      .sort((a, b) => b.amount - a.amount)
      .map(({ file }) => file);
  const lists = [
    best(hitsIn),
    best(signals.churn),
    best((file) => (signals.entries.has(file) ? sizeOf(file) : 0)),
    best((file) => signals.users.get(file) ?? 0),
    best((file) => signals.faults.get(file)?.length ?? 0),
  ];
  return [...new Set([...inTurns(lists), ...best(sizeOf)])];
}

/** The first of each list, then the second of each, and so on. */
export function inTurns<Item>(lists: Item[][]): Item[] {
  const longest = Math.max(0, ...lists.map(({ length }) => length));
  return Array.from({ length: longest }, (_, at) => lists.flatMap((list) => list.slice(at, at + 1))).flat() as Item[];
}

/** The project in a few kilobytes, for a model. */
export function mapOf(project: Project, { entries, users }: Signals): object {
  const uses = new Map<string, Set<string>>();
  for (const [file, targets] of project.imports())
    for (const target of targets.keys()) cached(uses, folderOf(file), () => new Set()).add(folderOf(target));
  const folders = [...groupBy(project.modules.values(), ({ path }) => folderOf(path))]
    .map(([folder, modules]) => ({ folder, files: modules.length, lines: sum(modules, ({ code }) => code.length) }))
    .sort((a, b) => b.lines - a.lines)
    .slice(0, MAX_FOLDERS)
    .map(({ folder, files, lines }) => {
      const others = [...(uses.get(folder) ?? [])].filter((other) => other !== folder).slice(0, 8);
      return `${folder}/ ${files} files, ${lines} lines${others.length > 0 ? `; imports ${others.map((other) => `${other}/`).join(" ")}` : ""}`;
    });
  return {
    folders: folders.sort(),
    entry_points: [...entries].slice(0, 15),
    most_used: [...users]
      .sort((a, b) => b[1] - a[1])
      .slice(0, 15)
      .map(([file, count]) => `${file} (by ${count})`),
  };
}
