import { scopeFilter } from "../checks/in-scope.js";
import type { Finding } from "../findings/finding.js";
import { type CodeConfig, codeSchema } from "../workspace/config/code.js";
import type { Repo, Workspace } from "../workspace/workspace.js";

/** The results of one other analyser. Their rules are named `tool/id`. */
export interface Imported {
  tool: string;
  findings: Finding[];
}

export interface CodeRequest {
  repo: Repo;
  /** Files and folders to report on, from the repository's root. Default: all. */
  paths?: string[];
  /** Report only on these files. */
  changed?: string[];
  /** Default: those of the config. */
  domains?: string[];
  imported?: Imported[];
  /** Stands for what is on disk, so that only an audit of the same code is resumed. */
  revision?: string;
}

export function configOf(workspace: Workspace): CodeConfig {
  return workspace.config.code ?? codeSchema.parse({});
}

export function dueFilter(workspace: Workspace, { paths, changed }: CodeRequest): (path: string) => boolean {
  const [isInScope, changedFiles] = [scopeFilter(configOf(workspace).exclude, paths), changed && new Set(changed)];
  return (path) => isInScope(path) && (changedFiles?.has(path) ?? true);
}

/** Only such audits can be compared with each other. */
export function isWhole({ paths, changed, domains }: CodeRequest): boolean {
  return !paths && !changed && !domains;
}
