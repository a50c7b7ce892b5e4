import fs from "node:fs";
import path from "node:path";
import { cached } from "../common/collections.js";
import type { Entry } from "../findings/entry.js";
import type { RepoStatus } from "../repos/status.js";
import type { Note, RunMetadata } from "../workspace/runs.js";
import type { Repo, Workspace } from "../workspace/workspace.js";
import { describeRule } from "./rules.js";
import type { Shown } from "./shown.js";

const MASK = "(private)";
const IDENTIFIER = /^[\p{L}\p{N}_$@.:#-]{1,80}(\(\))?$/u;

/** Takes out of a report whatever comes from a private repository. Everything that is shown passes through here. */
export class Privacy {
  readonly includePrivate: boolean;
  private readonly hidden: Repo[];
  private readonly others: string[];
  private readonly privatePaths = new Map<string, boolean>();

  constructor(
    private readonly workspace: Workspace,
    includePrivate = false,
  ) {
    this.includePrivate = includePrivate || workspace.config.report.include_private;
    const repos = [...workspace.repos.values()];
    this.hidden = repos.filter(({ name }) => this.hides(name));
    this.others = repos.filter(({ name }) => !this.hides(name)).map(({ root }) => root);
  }

  /** The ledger outlives the config, and a repository that has left the config may have been private. */
  hides(repo: string): boolean {
    return !this.includePrivate && (this.workspace.repos.get(repo)?.isPrivate ?? true);
  }

  finding(entry: Entry): Entry & Shown {
    const { also_in, earlier_names, echoes = [], ...shown } = entry;
    const repos = [entry.repo, ...entry.evidence.map(({ repo }) => repo), ...echoes];
    const withheld = [...new Set(repos)].filter((repo) => this.hides(repo));
    if (withheld.length === 0 && this.hidden.length === 0) return shown;

    const secrets = entry.evidence.filter(({ repo }) => this.hides(repo));
    const isInPrivate = this.hides(entry.repo);
    const scrub = (text: string): string =>
      this.text(secrets.reduce((rest, secret) => rest.replaceAll(secret.path || MASK, MASK), text));
    const isSafeName = (name: string): boolean =>
      scrub(name) === name &&
      (withheld.length === 0 || IDENTIFIER.test(name)) &&
      !secrets.some((secret) => isFileName(name, secret.path));
    const names = isInPrivate ? [] : entry.names.filter(isSafeName);
    // A model's words may retell what it read, and a rule's may quote it. Neither can be made safe by editing.
    const quotesSecret = secrets.some(({ quote }) => isQuoted(quote, entry));
    const isUnsafe = isInPrivate || quotesSecret || (withheld.length > 0 && entry.origin === "model");
    const subject = names.length > 0 ? `${names.map((name) => `\`${name}\``).join(", ")}: ` : "";
    return {
      ...shown,
      message: isUnsafe ? subject + describeRule(entry.rule) : scrub(entry.message),
      names,
      evidence: entry.evidence.filter(({ repo }) => !this.hides(repo)),
      history: entry.history.map(({ note, ...event }) => {
        const isSafe = withheld.length === 0 || (event.event === "grew" && !isUnsafe) || event.run === undefined;
        return note !== undefined && isSafe ? { ...event, note: scrub(note) } : event;
      }),
      dismissal: entry.dismissal && { ...entry.dismissal, reason: scrub(entry.dismissal.reason) },
      ...(isInPrivate && { path: "", line: 0, url: undefined, page_id: undefined }),
      ...(withheld.length > 0 && { withheld }),
    };
  }

  /** One plain note stands for all those of a private repository. */
  notes(notes: Note[], statuses: RepoStatus[] = []): string[] {
    const messages = notes.map(({ repo, message }) => {
      if (repo === undefined || !this.hides(repo)) return this.text(message);
      const reason = statuses.find((status) => status.repo === repo)?.reason;
      if (reason === "missing") return `The private repository \`${repo}\` is missing, so its code was not audited.`;
      return `The private repository \`${repo}\` has a warning whose text is withheld.`;
    });
    return [...new Set(messages)];
  }

  /** An error may echo a request or an answer. Where those held private code, only its opening words are kept. */
  error(message: string, run?: RunMetadata): string {
    const wasRead = (repo: Repo): boolean =>
      run?.refresh.find((status: RepoStatus) => status.repo === repo.name)?.reason !== "missing" &&
      fs.existsSync(repo.root);
    const safe = this.text(message);
    if (!this.hidden.some(wasRead)) return safe;
    const opening = safe.split(/[:"'`“{[<\n]/, 1)[0] ?? "";
    return opening === safe ? safe : `${opening.trim()} (the rest may quote a private repository)`.trim();
  }

  /** Masks the paths of private repositories' files, and links to those repositories. */
  text(text: string): string {
    if (this.hidden.length === 0) return text;
    const rootless = this.hidden.reduce(
      (rest, { root }) => rest.replaceAll(`${root}${path.sep}`, `${PRIVATE_ROOT}/`),
      text,
    );
    return rootless.replace(/[^\s"'`()<>[\],;]+/g, (token) => {
      const word = token.replace(/[.:!?]$/, "");
      return this.isPrivatePath(word) ? MASK + token.slice(word.length) : token;
    });
  }

  private isPrivatePath(word: string): boolean {
    if (!/[./\\]/.test(word)) return false;
    return cached(this.privatePaths, word, () => {
      if (word.includes(PRIVATE_ROOT) || this.hidden.some(({ root }) => word === root)) return true;
      const file = word.replaceAll("\\", "/").replace(/(:\d+|#L\d+).*/, "");
      const parts = file
        .split(/[/:]/)
        .filter((part) => part !== "" && part !== "." && part !== "..")
        .slice(-20);
      // A link or a prefixed path ends in the file's own path.
      const tails = parts.map((_, at) => parts.slice(at).join("/")).filter((tail) => /[./]/.test(tail));
      const isIn = (root: string, tail: string): boolean => fs.existsSync(path.join(root, tail));
      const known = tails.find((tail) =>
        [...this.others, ...this.hidden.map(({ root }) => root)].some((root) => isIn(root, tail)),
      );
      if (known !== undefined)
        return !this.others.some((root) => isIn(root, known) && !this.isUnderHidden(path.join(root, known)));
      return (
        /:\/\/|@.*:/.test(word) &&
        this.hidden.some(({ name }) => parts.some((part) => part.replace(/\.git$/, "") === name))
      );
    });
  }

  /** A private repository can be a folder of a public one. */
  private isUnderHidden(file: string): boolean {
    const owner = [...this.workspace.repos.values()]
      .filter(({ root }) => file.startsWith(root + path.sep))
      .sort((a, b) => b.root.length - a.root.length)[0];
    return owner !== undefined && this.hides(owner.name);
  }
}

/** Stands for a private root, which may have spaces in it, while a text is split into words. */
const PRIVATE_ROOT = "\uE000";

function isFileName(name: string, file: string): boolean {
  return name.includes(".") && path.posix.basename(file) === name;
}

/** Whether a message repeats a line of a quote that is more than one of its names. */
function isQuoted(quote: string, { message, names }: Entry): boolean {
  return quote
    .split("\n")
    .map((line) => line.trim())
    .some((line) => line.length > 3 && !names.includes(line) && message.includes(line));
}
