import { quoted } from "../../checks/rule.js";
import { cached } from "../../common/collections.js";
import type { Graph } from "../dependencies.js";
import type { Rule } from "../rule.js";

export const importCycle: Rule = {
  id: "import-cycle",
  domain: "architecture",
  severity: "medium",
  tier: "list",
  effort: "medium",
  summary: "JavaScript, TypeScript or Python modules load each other. Types, lazy imports and re-exports do not count.",
  fix: "Move what they share into a module that imports neither.",
  *checkAll(project) {
    // A package's `__init__` gathers the names of its modules, which may in turn import the package.
    const graph = new Map([...project.imports()].filter(([file]) => !file.endsWith("__init__.py")));
    for (const tangle of tanglesOf(graph)) {
      const [path = ""] = tangle.sort();
      const cycle = shortestCycle(graph, path, new Set(tangle));
      const cites = cycle.map((file, at) => ({ path: file, line: graph.get(file)?.get(cycle[at + 1] ?? path) ?? 1 }));
      const more = tangle.length > cycle.length ? ` In all, ${tangle.length} modules are tied together.` : "";
      const message = `These modules load each other: ${[...cycle, path].map(quoted).join(" → ")}.${more}`;
      yield { path, line: cites[0]?.line ?? 1, subject: "", message, cites: cites.slice(0, 8) };
    }
  },
};

/** The strongly connected components of more than one file, by Kosaraju's method. A long chain would overflow recursion. */
function tanglesOf(graph: Graph): string[][] {
  const finished: string[] = [];
  const seen = new Set<string>();
  const stack = [{ file: "", rest: graph.keys() as Iterator<string, undefined> }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { value: next } = top.rest.next();
    if (next === undefined) finished.push((stack.pop() as typeof top).file);
    else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ file: next, rest: (graph.get(next) ?? new Map()).keys() });
    }
  }
  const importers = new Map<string, string[]>();
  for (const [file, edges] of graph) for (const target of edges.keys()) cached(importers, target, () => []).push(file);
  const tangles: string[][] = [];
  for (const start of finished.reverse()) {
    const tangle = seen.delete(start) ? [start] : [];
    for (const file of tangle)
      for (const other of importers.get(file) ?? []) if (seen.delete(other)) tangle.push(other);
    if (tangle.length > 1) tangles.push(tangle);
  }
  return tangles;
}

function shortestCycle(graph: Graph, start: string, tangle: Set<string>): string[] {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    for (const next of graph.get(file)?.keys() ?? []) {
      if (next === start) return way;
      if (tangle.has(next) && !ways.has(next)) ways.set(next, [...way, next]);
    }
  }
  return [start];
}
