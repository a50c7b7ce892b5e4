import fs from "node:fs";
import path from "node:path";
import type { Entry } from "../findings/entry.js";
import type { Citation } from "../findings/finding.js";
import { RETIRED } from "../findings/status.js";
import type { RepoStatus } from "../repos/status.js";
import type { Note } from "../workspace/runs.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { MASK, pathMasker } from "./private-paths.js";
import { describeRule } from "./rules.js";
import type { Shown } from "./shown.js";

const IDENTIFIER = /^[\p{L}\p{N}_$@.:#-]{1,80}(\(\))?$/u;
/** Where an error may start to quote. A URL's colon, an apostrophe, a status code and our own mask are no such place. */
const QUOTATION = /:(?!\/\/|\d)|(?<!\w)'|\((?!\d+\)|private\))|["`“{[<\n]/;

/** Takes out of a report whatever comes from a private repository. Everything that is shown passes through here. */
export class Privacy {
  readonly includePrivate: boolean;
  private readonly hidden: Repo[];
  private readonly maskPaths: (text: string) => string;

  constructor(
    private readonly workspace: Workspace,
    includePrivate = false,
  ) {
    const repos = [...workspace.repos.values()];
    this.includePrivate = includePrivate || workspace.config.report.include_private;
    this.hidden = repos.filter(({ name }) => this.hides(name));
    this.maskPaths = pathMasker(this.hidden, repos);
  }

  /** The ledger outlives the config, and a repository that has left the config may have been private. */
  hides(repo: string): boolean {
    return !this.includePrivate && (this.workspace.repos.get(repo)?.isPrivate ?? true);
  }

  finding(entry: Entry): Entry & Shown {
    const { also_in, earlier_names, owner, subject: _, echoes = [], ...shown } = entry;
    const repos = [entry.repo, ...entry.evidence.map(({ repo }) => repo), ...echoes];
    const withheld = [...new Set(repos)].filter((repo) => this.hides(repo));
    if (withheld.length === 0 && this.hidden.length === 0) return shown;

    const secrets = entry.evidence.filter(({ repo }) => this.hides(repo));
    const isInPrivate = this.hides(entry.repo);
    // A cited file may be gone from the disk by now.
    const mask = (text: string): string =>
      secrets.reduce((rest, secret) => (secret.path ? rest.replaceAll(secret.path, MASK) : rest), this.maskPaths(text));
    const isSafeName = (name: string): boolean => mask(name) === name && isSubject(name, entry, secrets);
    const names = isInPrivate ? [] : withheld.length === 0 ? entry.names : entry.names.filter(isSafeName);
    // A model may retell what it read, which no editing makes safe.
    const isRetold = withheld.length > 0 && entry.origin === "model";
    const isUnsafe = isInPrivate || isRetold || secrets.some(({ quote }) => repeats(entry, quote));
    const subject = names.length > 0 ? `${names.map((name) => `\`${name}\``).join(", ")}: ` : "";
    return {
      ...shown,
      message: isUnsafe ? subject + describeRule(entry.rule) : mask(entry.message),
      suggestion: withheld.length > 0 ? undefined : entry.suggestion && mask(entry.suggestion),
      replacement: withheld.length > 0 ? undefined : entry.replacement,
      stays_open:
        entry.stays_open && (withheld.length > 0 ? "Its private part could not be checked." : mask(entry.stays_open)),
      names,
      evidence: entry.evidence.filter(({ repo }) => !this.hides(repo)),
      history: entry.history.map(({ note, ...event }) => {
        // A person's words, and why it was retired, hold nothing from a repository.
        const isOwnWords = event.run === undefined || note?.startsWith(RETIRED);
        const isSafe = withheld.length === 0 || isOwnWords || (event.event === "grew" && !isUnsafe);
        return note !== undefined && isSafe ? { ...event, note: mask(note) } : event;
      }),
      dismissal: entry.dismissal && { ...entry.dismissal, reason: mask(entry.dismissal.reason) },
      ...(isInPrivate && { path: "", line: 0, url: undefined, page_id: undefined }),
      ...(withheld.length > 0 && { withheld }),
    };
  }

  /** One plain note stands for all those of a private repository. */
  notes(notes: Note[], statuses: RepoStatus[] = []): string[] {
    const messages = notes.map(({ repo, message }) => {
      if (repo === undefined || !this.hides(repo)) return this.maskPaths(message);
      const reason = statuses.find((status) => status.repo === repo)?.reason;
      if (reason === "missing") return `The private repository \`${repo}\` is missing, so its code was not audited.`;
      return `A note on the private repository \`${repo}\` is withheld.`;
    });
    return [...new Set(messages)];
  }

  /** An error may echo a request or an answer. If those could hold private code, only its opening words are kept. */
  error(message: string, statuses: RepoStatus[] = []): string {
    const wasThere = ({ name, root }: Repo): boolean => {
      const status = statuses.find(({ repo }) => repo === name);
      return status ? status.reason !== "missing" : fs.existsSync(root);
    };
    const masked = this.maskPaths(message);
    const cut = this.hidden.some(wasThere) ? masked.search(QUOTATION) : -1;
    return cut < 0 ? masked : `${masked.slice(0, cut).trim()} (the rest may quote a private repository)`.trim();
  }
}

/** Whether a name is only the bare identifier that a finding is about. Without it a report would say nothing. */
function isSubject(name: string, { evidence, echoes = [] }: Entry, secrets: Citation[]): boolean {
  const isFileName = secrets.some((secret) => path.posix.basename(secret.path) === name);
  const echoesUncited = echoes.some((repo) => !evidence.some((citation) => citation.repo === repo));
  return IDENTIFIER.test(name) && !isFileName && (!echoesUncited || evidence.some(({ quote }) => quote.includes(name)));
}

/** Whether a message repeats a line of a quote that is more than one of its names. */
function repeats({ message, names }: Entry, quote: string): boolean {
  return quote
    .split("\n")
    .map((line) => line.trim())
    .some((line) => line.length > 3 && !names.includes(line) && message.includes(line));
}
