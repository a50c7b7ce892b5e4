import path from "node:path";
import { groupBy } from "../common/collections.js";
import { git, splitNul } from "./git.js";

const MAX_MOVES_IN_A_ROW = 20;
const ARGUMENTS_AT_ONCE = 200;
export const LOG = ["log", "--no-show-signature", "--relative", "-z", "--name-status", "--format=%H"];

type Move = [from: string, to: string];

interface Commit {
  sha: string;
  added: string[];
  deleted: string[];
  renamed: Move[];
}

/** What became of the files that were at or under some places. */
export interface Departures {
  /** Where each is now. */
  moved: Map<string, string>;
  /** Those that git saw deleted. */
  deleted: Set<string>;
}

/** The blob of each file of the last commit. Undefined without git. */
export async function committedFiles(root: string, signal?: AbortSignal): Promise<Map<string, string> | undefined> {
  const listing = await git(root, ["ls-tree", "-r", "-z", "HEAD"], { signal }).catch(() => "");
  signal?.throwIfAborted();
  const entries = splitNul(listing).map((entry) => /^\d+ \w+ (\w+)\t(.*)/s.exec(entry) ?? []);
  return listing === "" ? undefined : new Map(entries.map(([, blob = "", file = ""]) => [file, blob]));
}

/** Follows the missing `places` to today's `files`. Without a history to ask, a file is known by its name. */
export async function findDepartures(
  root: string,
  files: readonly string[],
  places: string[],
  signal?: AbortSignal,
): Promise<Departures> {
  const committed = await committedFiles(root, signal);
  if (!committed) return { moved: new Map(pairByName(places, files)), deleted: new Set() };
  const run: Git = (args) => git(root, args, { signal });
  const present = new Set(files);
  const left = new Set([...committed.keys()].filter((file) => !present.has(file)));
  const steps = new Map(await uncommittedMoves(run, committed, [...left], files));
  const asked = new Set<string>();
  let missing = places;
  for (let round = 0; missing.length > 0 && round < MAX_MOVES_IN_A_ROW; round++) {
    for (const place of missing) asked.add(place);
    const { moves, deletions } = await committedMoves(run, missing);
    for (const file of deletions) left.add(file);
    for (const [from, to] of moves) if (!steps.has(from)) steps.set(from, to);
    missing = [...steps.values()].filter((to) => !present.has(to) && !steps.has(to) && !asked.has(to));
  }
  const moved = new Map<string, string>();
  for (const from of steps.keys()) {
    let to: string | undefined = from;
    for (let step = 0; to !== undefined && !present.has(to) && step < MAX_MOVES_IN_A_ROW; step++) to = steps.get(to);
    if (to !== undefined && to !== from && present.has(to)) moved.set(from, to);
  }
  return { moved, deleted: new Set([...left].filter((file) => !moved.has(file))) };
}

type Git = (args: string[]) => Promise<string>;

async function uncommittedMoves(
  run: Git,
  committed: Map<string, string>,
  deleted: string[],
  files: readonly string[],
): Promise<Move[]> {
  if (deleted.length === 0) return [];
  const staged = parseLog(await run(["diff", "--cached", "--relative", "-z", "--name-status", "-M"]));
  const added = files.filter((file) => !committed.has(file));
  // Git sees no rename before it is staged. An added file may be a link to a folder, which has no blob.
  const kinds = new Set(deleted.map((file) => path.extname(file)));
  const alike = added.filter((file) => kinds.has(path.extname(file))).slice(0, ARGUMENTS_AT_ONCE);
  const blobs = (await run(["hash-object", "--no-filters", "--", ...alike]).catch(() => "")).split("\n");
  const blobOf = new Map([...committed, ...alike.map((file, at): Move => [file, blobs[at] ?? file])]);
  const unchanged = pairBy(deleted, alike, (file) => blobOf.get(file));
  return [...pairByName(deleted, added), ...unchanged, ...staged.flatMap(({ renamed }) => renamed)];
}

/** Git sees a rename only in a commit's whole diff, so this finds the commits first. Newest first. */
async function committedMoves(run: Git, places: string[]): Promise<{ moves: Move[]; deletions: string[] }> {
  const lastDeletion = new Map<string, string>();
  for (const { sha, deleted } of await log(run, ["--no-renames", "--diff-filter=D", "--"], places))
    for (const file of deleted) if (!lastDeletion.has(file)) lastDeletion.set(file, sha);
  const renames = (likeness: string): Promise<Commit[]> =>
    log(run, ["--no-walk=unsorted", `-M${likeness}`, "-l10000"], [...new Set(lastDeletion.values())]);
  // A partial clone may lack the old contents. Files that moved unchanged show without them.
  const commits = await renames("50%").catch(() => renames("100%"));
  const moves = commits.flatMap(({ sha, renamed, deleted, added }) =>
    [...renamed, ...pairByName(deleted, added)].filter(([from]) => lastDeletion.get(from) === sha),
  );
  return { moves, deletions: [...lastDeletion.keys()] };
}

async function log(run: Git, options: string[], operands: string[]): Promise<Commit[]> {
  const commits: Commit[] = [];
  for (let at = 0; at < operands.length; at += ARGUMENTS_AT_ONCE)
    commits.push(...parseLog(await run([...LOG, ...options, ...operands.slice(at, at + ARGUMENTS_AT_ONCE)])));
  return commits;
}

/** Reads `--name-status -z`, with or without a commit's id before each list. */
export function parseLog(output: string): Commit[] {
  const fields = splitNul(output).reverse();
  const next = (): string => fields.pop() ?? "";
  const commits: Commit[] = [];
  while (fields.length > 0) {
    const status = next().trim();
    const isCommit = /^[\da-f]{40,}$/.test(status);
    if (isCommit || commits.length === 0) commits.push({ sha: status, added: [], deleted: [], renamed: [] });
    if (isCommit) continue;
    const { added, deleted, renamed } = commits.at(-1) as Commit;
    const file = next();
    if (status === "A") added.push(file);
    else if (status === "D") deleted.push(file);
    else if (status.startsWith("R")) renamed.push([file, next()]);
  }
  return commits;
}

/** A file that was rewritten as it moved is no rename to git, but it is the only one to keep its name. */
export function pairByName(deleted: readonly string[], added: readonly string[]): Move[] {
  return pairBy(deleted, added, (file) => {
    const name = path.posix.basename(file).replace(/\.mdx$/, ".md");
    return /^(_*(index|readme|mod|init)_*)?\./i.test(name) ? undefined : name;
  });
}

/** The pairs whose key no other file has. */
function pairBy(
  deleted: readonly string[],
  added: readonly string[],
  keyOf: (file: string) => string | undefined,
): Move[] {
  const arrived = groupBy(added, keyOf);
  return [...groupBy(deleted, keyOf)].flatMap(([key, [from, ...more]]): Move[] => {
    const [to, ...rivals] = arrived.get(key) ?? [];
    return key && from && to && more.length + rivals.length === 0 ? [[from, to]] : [];
  });
}
