import { groupBy } from "../../common/collections.js";
import { squash } from "../../common/text.js";
import type { CodeSpan, Page } from "../../docs/markdown/page.js";
import { isPagePath } from "../../docs/pages.js";
import { readRepoFile } from "../../repos/text.js";
import { headingsOver, isOfAnotherTime, speaksOfThePast } from "../audience.js";
import { dateOf } from "../dates.js";
import { type Context, quoted, type Report, type Rule } from "../rule.js";

/** `name`, `name()`, `name(args)` or `owner.name`. */
const REFERENCE = /^\.?(?:[A-Za-z_]\w*(?:\.|::|#))*([A-Za-z_]\w{3,})(\([^()]*\))?$/;
const NEVER_READ =
  /\.(png|jpe?g|gif|webp|svg|ico|pdf|woff2?|mp4|zip|gz|lock|ipynb|pem|key|html|txt)$|(^|\/)\.env|-lock\.\w+$/i;

interface Mention {
  name: string;
  page: Page;
  span: CodeSpan;
}

export const staleReference: Rule = {
  id: "stale-reference",
  category: "facts",
  severity: "medium",
  tier: "wrong",
  level: "deep",
  summary: "The docs name something that the source once defined and no longer has.",
  details:
    "A name in inline code is reported when no file of any source repository has it now, in any case style, and a commit removed its definition. The finding cites that line. Text about deprecations and migrations passes, as do names that the page's own samples define. It needs git history.",
  fix: "Use the name that took its place, or remove the passage.",
  async *checkAll(context) {
    const sources = await Promise.all(
      context.sources.map(async (repo) => ({ repo, history: await context.history(repo) })),
    );
    const usable = sources.filter(({ history }) => !history.problem);
    const problem = sources.find(({ history }) => history.problem)?.history.problem;
    if (usable.length === 0) return context.incomplete(problem ?? "");
    const mentions = groupBy(context.pages.flatMap(mentionsOf), ({ name }) => name);
    const gone = await absentNames(context, [...mentions.keys()]);
    const places = (name: string): Pick<Report, "path" | "line" | "subject">[] =>
      [...groupBy(mentions.get(name) ?? [], ({ page }) => page)].flatMap(([page, [first]]) =>
        first && !definesInSample(page, name) ? { path: page.path, line: first.span.line, subject: name } : [],
      );
    const { findRemovals } = await import("../removed-names.js");
    for (const { repo, history } of usable) {
      for (const [name, { commit, ...cited }] of await findRemovals(context, repo, history, gone)) {
        gone.delete(name);
        const message = `${quoted(name)} is no longer in the source: commit ${commit.sha.slice(0, 9)} removed it on ${dateOf(commit.time)}.`;
        for (const place of places(name))
          yield { ...place, names: [name], message, evidence: [{ repo: repo.name, ...cited }] };
      }
    }
    if (problem) for (const place of [...gone].flatMap(places)) yield { ...place, message: problem, notChecked: true };
  },
};

function definesInSample({ code }: Page, name: string): boolean {
  const definition = new RegExp(`\\b(def|fn|func|function|class|const|let|var) +${name}\\b|^${name} *=`, "m");
  return code.some(({ text }) => definition.test(text));
}

function mentionsOf(page: Page): Mention[] {
  if (isOfAnotherTime(page.path)) return [];
  const all = page.spans.flatMap((span) => {
    const [, name, call] = REFERENCE.exec(span.text) ?? [];
    // A plain word is too often someone else's, or English.
    return name && (call || /[a-z][A-Z]|[^_]_[^_]/.test(name)) ? { name, page, span } : [];
  });
  const isPast = ({ span }: Mention): boolean =>
    speaksOfThePast([span.block.plain, ...headingsOver(page, span.line).map(({ text }) => text)].join(" "));
  const knownGone = new Set(all.filter(isPast).map(({ name }) => name));
  return all.filter(({ name }) => !knownGone.has(name));
}

/** The names that nothing but prose has today. Bindings rename from one case style to another, so all styles count. */
async function absentNames(context: Context, names: string[]): Promise<Set<string>> {
  const wanted = groupBy(names, squash);
  const seen = new Set<string>();
  for (const repo of context.sources) {
    for (const file of context.treeOf(repo).files) {
      if (wanted.size === 0 || isPagePath(file) || NEVER_READ.test(file)) continue;
      await context.pause();
      const read = readRepoFile(repo.root, file);
      for (const word of (read.ok && read.text.match(/[A-Za-z]\w{3,80}/g)) || []) {
        if (seen.has(word)) continue;
        seen.add(word);
        wanted.delete(word.replaceAll("_", "").toLowerCase());
      }
      if (seen.size > 1_000_000) seen.clear();
    }
  }
  return new Set([...wanted.values()].flat());
}
