import { resolveImport } from "../code/facts/imports.js";
import type { Module } from "../code/facts/module.js";
import { cached, groupBy } from "../common/collections.js";
import { squash } from "../common/text.js";
import { nameOf } from "../docs/tree.js";
import type { Project } from "./project.js";

/** By file, the product's files that it loads, each with the line that does. */
export type Graph = ReadonlyMap<string, ReadonlyMap<string, number>>;

export function importGraph(project: Project): Graph {
  const has = (file: string): boolean => project.has(file);
  const edgesOf = ({ path, imports }: Module): [string, number][] =>
    imports.toReversed().flatMap((each): [string, number][] => {
      const target = resolveImport(path, each, has);
      return target !== undefined && target !== path && project.modules.has(target) ? [[target, each.line]] : [];
    });
  return new Map([...project.modules.values()].map((module) => [module.path, new Map(edgesOf(module))]));
}

/**
 * By file, how many others depend on it. Where imports name packages and not files, those count that use a name which
 * only this file declares.
 */
export async function fanIn(project: Project): Promise<Map<string, number>> {
  const users = new Map<string, Set<string>>();
  const add = (file: string, user: string): unknown => file !== user && cached(users, file, () => new Set()).add(user);
  for (const [user, targets] of project.imports()) for (const target of targets.keys()) add(target, user);
  for (const [family, modules] of groupBy(project.modules.values(), (module) => module.family)) {
    if (family === "javascript" || family === "python") continue;
    const homes = new Map<string, string | undefined>();
    for (const { path, members } of modules) {
      const stem = squash(nameOf(path).replace(/\..*/, ""));
      for (const { name, role, parent, receiver } of members) {
        const isTop = (role === "type" || role === "function") && !receiver && (!parent || parent.role === "namespace");
        // A single word, such as `Error`, is as likely another library's.
        if (isTop && (/[a-z][A-Z_]/.test(name) || squash(name) === stem))
          homes.set(name, homes.has(name) && homes.get(name) !== path ? undefined : path);
      }
    }
    for (const { path, code } of modules) {
      await project.pause();
      for (const word of code.join("\n").match(/\w{3,}/g) ?? []) {
        const home = homes.get(word);
        if (home !== undefined) add(home, path);
      }
    }
  }
  return new Map([...users].map(([file, each]) => [file, each.size]));
}
