import { UsageError } from "../common/errors.js";
import { withStateLock } from "../workspace/lock.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Entry } from "./entry.js";
import { LedgerFiles, latestCopies } from "./ledger-files.js";
import { after } from "./lifecycle.js";
import { isActive, isNews } from "./status.js";

/** The entry whose id starts with `prefix`, ignored or not. */
export function findEntry(workspace: Workspace, prefix: string): Entry {
  return pick(allEntries(new LedgerFiles(workspace)), prefix);
}

export function dismiss(workspace: Workspace, prefixes: string[], reason: string, until?: string): Promise<Entry[]> {
  const at = new Date().toISOString();
  if (reason.trim() === "") throw new UsageError("--reason is empty. Say why, for whoever reads the ledger next.");
  if (until !== undefined && until <= at.slice(0, 10)) {
    throw new UsageError(`--until ${until} is not in the future. Give a later date, or leave it out.`);
  }
  return change(workspace, prefixes, (entry) => {
    if (entry.status === "resolved") throw new UsageError(`${entry.id} is resolved, so there is nothing to dismiss.`);
    const note = until === undefined ? reason : `${reason} (until ${until})`;
    return after({ ...entry, dismissal: { reason, until } }, { at }, "dismissed", "dismissed", note);
  });
}

/** An entry that is open already is left as it is. */
export function reopen(workspace: Workspace, prefixes: string[]): Promise<Entry[]> {
  const at = new Date().toISOString();
  return change(workspace, prefixes, (entry) =>
    isActive(entry)
      ? entry
      : after({ ...entry, dismissal: undefined, retired: undefined }, { at }, "reopened", "reopened"),
  );
}

/** Marks new findings as seen. They stay open. */
export function accept(workspace: Workspace, ids: string[]): Promise<Entry[]> {
  return change(workspace, ids, (entry) => (isNews(entry) ? { ...entry, status: "open" } : entry));
}

/** Notes the branch that holds a fix, or with `undefined` forgets it. The findings stay as they are. */
export function setFixBranch(workspace: Workspace, ids: string[], branch: string | undefined): Promise<Entry[]> {
  return change(workspace, ids, (entry) => (entry.status === "resolved" ? entry : { ...entry, fix_branch: branch }));
}

/** Writes nothing unless every prefix is good. */
function change(workspace: Workspace, prefixes: string[], edit: (entry: Entry) => Entry): Promise<Entry[]> {
  return withStateLock(workspace, () => {
    const files = new LedgerFiles(workspace);
    const entries = allEntries(files);
    const edited = new Map(prefixes.map((prefix) => pick(entries, prefix)).map((entry) => [entry, edit(entry)]));
    for (const scope of new Set([...edited.keys()].map((entry) => entry.scope))) {
      const file = files.read(scope);
      files.write(scope, { ...file, entries: file.entries.map((entry) => edited.get(entry) ?? entry) });
    }
    return [...edited.values()];
  });
}

function allEntries(files: LedgerFiles): Entry[] {
  return [...latestCopies(files.scopes().flatMap((scope) => files.read(scope).entries)).values()];
}

function pick(entries: Entry[], prefix: string): Entry {
  const matches = prefix === "" ? [] : entries.filter(({ id }) => id.startsWith(prefix.toLowerCase()));
  const [match, rival] = matches;
  if (!match) throw new UsageError(`No finding's id starts with "${prefix}". See "docs-audit findings list".`);
  if (!rival) return match;
  throw new UsageError(
    `${matches.length} ids start with "${prefix}", such as ${match.id} and ${rival.id}. Give more of the id.`,
  );
}
