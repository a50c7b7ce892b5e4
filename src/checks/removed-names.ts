import { git } from "../repos/git.js";
import { redact } from "../repos/redact.js";
import { type Commit, type History, PLAIN_DIFF } from "./history.js";
import type { Context, SourceRepo } from "./rule.js";
import { isSourceFile } from "./source-files.js";

/** Keeps each patch and each command line small. */
const BATCH = { commits: 200, pathBytes: 24_000 };
const DEFINITIONS = [
  /\b(?:def|fn|function\*?|class|interface|struct|enum|trait|type|func(?: \([^()]*\))?) +([A-Za-z_]\w*)/g,
  /^(?:export |pub(?:\(\w+\))? )?(?:const|let|var|static) +([A-Za-z_]\w*)/g,
  // A field, a typed parameter or a constant; a method; a key in a struct tag; an environment variable or flag.
  /^\s*(?:(?:pub|public|readonly) +)*([A-Za-z_]\w*)\??: +[A-Za-z&([]/g,
  /^\s*(?:self\.|exports\.|\w+\.prototype\.)([A-Za-z_]\w*) *=(?!=)|^([A-Z][A-Z\d_]+) *=(?!=)/g,
  /^\s*(?:(?:public|static|async|get) +)*(?:[\w<>[\]]+ +)?([A-Za-z_]\w*) ?\([^()]*\)(?:: [^={]+)? *\{$/g,
  /\b(?:json|yaml|toml|mapstructure):"(\w+)/g,
  /(?:\benv\b|[gG]etenv|environ)[^"'\n]{0,12}["'.]([A-Z][A-Z\d_]+)/g,
];

interface Removal {
  commit: Commit;
  path: string;
  /** In the file as it was before the commit. */
  line: number;
  quote: string;
}

/** For each of `names` that the source once defined, the newest commit that took a definition out. */
export async function findRemovals(
  context: Context,
  repo: SourceRepo,
  history: History,
  names: Set<string>,
): Promise<Map<string, Removal>> {
  const removals = new Map<string, Removal>();
  const bySha = new Map(history.commits.map((commit) => [commit.sha, commit]));
  for (const { shas, paths } of batches(history.commits)) {
    if (removals.size === names.size) break;
    const options = [
      "--no-walk=unsorted",
      "--no-show-signature",
      "--format=%x01%H",
      "-p",
      "-U0",
      "--diff-filter=MD",
      "--src-prefix=a/",
    ];
    const patch = await git(repo.root, ["log", ...options, ...PLAIN_DIFF, ...shas, "--", ...paths], {
      signal: context.signal,
    });
    let [commit, path, line] = [undefined as Commit | undefined, "", 0];
    for (const [text] of patch.matchAll(/^(?:\p{Cc}[\da-f]{40,}|-.*|@@ -\d+)/gmu)) {
      if (text.startsWith("--- a/")) path = text.slice("--- a/".length).trimEnd();
      else if (text.startsWith("@@")) line = Number(text.slice("@@ -".length)) - 1;
      else if (!text.startsWith("-")) commit = bySha.get(text.slice(1)) ?? commit;
      else {
        line++;
        const wanted =
          text.length > 300
            ? []
            : (text.match(/[A-Za-z_]\w{3,}/g) ?? []).filter((word) => names.has(word) && !removals.has(word));
        for (const name of wanted)
          if (commit && defines(text.slice(1), name))
            removals.set(name, { commit, path, line, quote: redact(text.slice(1).trim()) });
      }
    }
    await context.pause();
  }
  return removals;
}

function defines(line: string, name: string): boolean {
  if (/^\s*(\/\/|#|\*|\/\*|>>>|import |from |use )/.test(line)) return false;
  return DEFINITIONS.some((pattern) => [...line.matchAll(pattern)].some((match) => match.slice(1).includes(name)));
}

function* batches(commits: Commit[]): Iterable<{ shas: string[]; paths: Set<string> }> {
  let batch = { shas: [] as string[], paths: new Set<string>(), bytes: 0 };
  for (const { sha, edited } of commits) {
    for (const path of edited.filter(isSourceFile)) {
      if (batch.shas.length >= BATCH.commits || batch.bytes >= BATCH.pathBytes) {
        yield batch;
        batch = { shas: [], paths: new Set(), bytes: 0 };
      }
      if (batch.shas.at(-1) !== sha) batch.shas.push(sha);
      if (!batch.paths.has(path)) batch.bytes += path.length + 1;
      batch.paths.add(path);
    }
  }
  if (batch.shas.length > 0) yield batch;
}
