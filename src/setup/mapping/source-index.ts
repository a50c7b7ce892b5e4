import { posix } from "node:path";
import { extensionOf } from "../../code/languages/index.js";
import { cached } from "../../common/collections.js";
import type { Pace } from "../../common/pace.js";
import type { Evidence } from "../../evidence/index.js";
import { namesIn } from "../../evidence/page-names.js";
import type { Repo } from "../../workspace/workspace.js";
import { stemOf, topicOf } from "./subject.js";

const MAX_INDEXED_CHARS = 1_000_000;

export interface Source {
  repo: Repo;
  path: string;
  size: number;
  /** Each SDK has its own `create_index`, and a page is about all of them. */
  language: string;
  /** What it is named for, and what its folder is. */
  topic: string;
  folderTopic: string;
}

/** The readable sources. Reading a repository costs a small part of parsing it. */
export interface SourceIndex {
  /** By each of the wanted names that they have anywhere. */
  byName: Map<string, Source[]>;
  /** Python's, by dotted name. */
  byModule: Map<string, Source[]>;
}

export async function indexSources(
  files: { repo: Repo; path: string }[],
  wanted: ReadonlySet<string>,
  evidence: Evidence,
  pace: Pace,
): Promise<SourceIndex> {
  const index: SourceIndex = { byName: new Map(), byModule: new Map() };
  for (const { repo, path } of files) {
    await pace();
    const file = evidence.tree(repo).file(path);
    if ("skipped" in file || file.size > MAX_INDEXED_CHARS) continue;
    const [topic = "", folderTopic = ""] = [stemOf(path), posix.basename(posix.dirname(path))].map(topicOf);
    const source = { repo, path, size: file.size, language: languageOf(path), topic, folderTopic };
    for (const name of file.peek(namesIn)) if (wanted.has(name)) cached(index.byName, name, () => []).push(source);
    const module = /^(?:(?:.*\/)?src\/|lib\/)?(.+?)(?:\/__init__)?\.py$/.exec(path)?.[1];
    if (module) cached(index.byModule, module.replaceAll("/", "."), () => []).push(source);
  }
  return index;
}

function languageOf(path: string): string {
  return extensionOf(path)
    .replace(/(?<=^py)i$|(?<=^[jt]s)x$/, "")
    .replace(/^h(pp)?$|^c(c|pp)$/, "c");
}
