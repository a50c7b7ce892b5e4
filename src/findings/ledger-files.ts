import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { cached, groupBy } from "../common/collections.js";
import { digest } from "../common/hash.js";
import { relativePath } from "../repos/paths.js";
import { FORMAT_VERSION, readStored, writeAtomic, writeStored } from "../workspace/store.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Entry, entrySchema } from "./entry.js";
import type { Finding } from "./finding.js";
import { memberKeys } from "./identity.js";

const scopeSchema = z.object({
  runs: z.array(z.string()),
  findings: z.array(entrySchema),
  repos: z.record(z.string(), z.string()).optional(),
});

/** Raised when `keysOf` changes, so that older rows of the index are made again. */
const KEYS_VERSION = 2;

/** The keys of the entries in each scope. With it a run reads only the files that it has to do with. */
const indexSchema = z.object({
  scopes: z.array(z.object({ scope: z.string(), stamp: z.string(), keys: z.string() })),
});

type IndexRow = z.output<typeof indexSchema>["scopes"][number];

interface ScopeFile {
  /** The latest runs that it has taken in. */
  runs: string[];
  entries: Entry[];
  /** The folder of each repository at the latest of them, by which a renamed one is known. */
  repos?: Record<string, string>;
}

/** The ledger's files, `state/findings/<scope>.json`, for the span of one operation. */
export class LedgerFiles {
  private readonly folder: string;
  private readonly indexFile: string;
  private readonly files = new Map<string, ScopeFile>();
  private rows?: Map<string, IndexRow>;

  constructor({ paths }: Workspace) {
    this.folder = path.join(paths.state, "findings");
    this.indexFile = path.join(paths.cache, "ledger-index.json");
  }

  scopes(): string[] {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder) : [];
    return names
      .filter((name) => name.endsWith(".json") && !name.startsWith("."))
      .map((name) => name.slice(0, -".json".length))
      .sort();
  }

  read(scope: string): ScopeFile {
    return cached(this.files, scope, () => {
      const { runs = [], findings = [], repos } = readStored(this.fileOf(scope), scopeSchema) ?? {};
      return { runs, repos, entries: findings.map((finding) => ({ ...finding, scope })) };
    });
  }

  write(scope: string, { runs, entries, repos }: ScopeFile): void {
    const sorted = entries.toSorted(byId);
    // The schema puts the keys in one order, so a diff shows only what changed.
    writeStored(this.fileOf(scope), scopeSchema.parse({ runs, findings: sorted, repos }));
    this.files.set(scope, { runs, entries: sorted, repos });
    this.rows?.set(scope, this.rowOf(scope));
  }

  /** Stores these in place of all entries. One that changes scope is written to its new file before it leaves the old. */
  replaceAll(entries: Entry[]): void {
    const wanted = groupBy(entries, ({ scope }) => scope);
    const textOf = (list: Entry[]): string =>
      JSON.stringify(list.toSorted(byId).map((entry) => entrySchema.parse(entry)));
    const store = (scope: string, next: Entry[]): void => {
      const file = this.read(scope);
      if (textOf(next) !== textOf(file.entries)) this.write(scope, { ...file, entries: next });
    };
    const left = new Set<string>();
    for (const [scope, next] of wanted) {
      const staying = new Set(next.map(({ id }) => id));
      const leaving = this.read(scope).entries.filter(({ id }) => !staying.has(id));
      store(scope, [...next, ...leaving]);
      if (leaving.length > 0) left.add(scope);
    }
    for (const scope of this.scopes()) {
      if (left.has(scope)) store(scope, wanted.get(scope) ?? []);
      else if (!wanted.has(scope) && this.read(scope).entries.length > 0) fs.rmSync(this.fileOf(scope));
    }
  }

  /** Every stored entry that could be one of these findings. */
  candidatesFor(findings: Finding[]): Entry[] {
    const keys = new Set(findings.flatMap(keysOf));
    const isWanted = (key: string): boolean => keys.has(key);
    return this.index()
      .filter((row) => row.keys.split(" ").some(isWanted))
      .flatMap(({ scope }) => this.read(scope).entries.filter((entry) => keysOf(entry).some(isWanted)));
  }

  /** Call it only with the state lock held, or a row could pair one file's keys with its successor's stamp. */
  saveIndex(): void {
    writeAtomic(this.indexFile, JSON.stringify({ version: FORMAT_VERSION, scopes: this.index() }), { durable: false });
  }

  private index(): IndexRow[] {
    if (this.rows === undefined) {
      const saved = new Map(this.savedIndex().map((row) => [row.scope, row]));
      this.rows = new Map(this.scopes().map((scope) => [scope, this.rowOf(scope, saved.get(scope))]));
    }
    return [...this.rows.values()];
  }

  private rowOf(scope: string, saved?: IndexRow): IndexRow {
    const { ino, size, ctimeNs } = fs.statSync(this.fileOf(scope), { bigint: true });
    const stamp = `${KEYS_VERSION}-${ino}-${size}-${ctimeNs}`;
    if (saved?.stamp === stamp) return saved;
    return { scope, stamp, keys: [...new Set(this.read(scope).entries.flatMap(keysOf))].join(" ") };
  }

  private savedIndex(): IndexRow[] {
    try {
      return readStored(this.indexFile, indexSchema)?.scopes ?? [];
    } catch {
      // Only a cache: it is made again from the ledger.
      return [];
    }
  }

  private fileOf(scope: string): string {
    return path.join(this.folder, `${scope}.json`);
  }
}

export function byId(a: Entry, b: Entry): number {
  return a.id < b.id ? -1 : 1;
}

/** Each repository's folder, from the workspace. */
export function repoPaths({ root, repos }: Workspace): Record<string, string> {
  return Object.fromEntries([...repos.values()].map((repo) => [repo.name, relativePath(root, repo.root)]));
}

/** A rule's finding is known by its id or its names. A model's may be any of those in the same file. */
function keysOf(finding: Finding): string[] {
  const { id, origin, repo, path } = finding;
  return origin === "model" ? [id, digest(`${repo}:${path}`, 8)] : [id, ...memberKeys(finding)];
}

/** One entry per id. A move that was cut short leaves two copies; the later one has the longer history. */
export function latestCopies(copies: Entry[]): Map<string, Entry> {
  const latest = new Map<string, Entry>();
  for (const copy of copies) {
    if (copy.history.length > (latest.get(copy.id)?.history.length ?? 0)) latest.set(copy.id, copy);
  }
  return latest;
}
