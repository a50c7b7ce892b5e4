import { nearest } from "../../common/nearest.js";
import { squash } from "../../common/text.js";
import { asWritten } from "../../docs/markdown/prepare.js";
import type { Target } from "../../docs/sites/site.js";
import { soleMatch } from "../../docs/sole-match.js";
import { redact } from "../../repos/redact.js";
import { quoted, type Report, type Rule, suggesting } from "../rule.js";

const MAX_COMPARED = 2000;

export const brokenAnchor: Rule = {
  id: "broken-anchor",
  category: "links",
  severity: "medium",
  tier: "wrong",
  level: "quick",
  summary: "A link's `#fragment` names nothing on its page.",
  details:
    "Anchors come from headings, by the generator's own slug rules, and from explicit ids, components and included files. A Sphinx label that no page defines is reported here too.",
  fix: "Use the suggested anchor, or give the heading an explicit id.",
  *checkPage({ path, comments }, { corpus }) {
    // That tool links each badge to an anchor that it never makes.
    const [from = 0, to = 0] = comments
      .filter(({ text }) => text.includes("ALL-CONTRIBUTORS-LIST"))
      .map(({ line }) => line);
    const site = corpus.siteOf(path);
    for (const { url, line, kind, fragment, target } of corpus.linksOf(path)) {
      if (kind === "label") yield* labelReports(url, line, target);
      // `#/route` and `#key=value` are for a script, and `?plain=1` shows the source.
      if (target.kind !== "page" || /^$|^[/!]|=/.test(fragment) || url.includes("?plain=1")) continue;
      if (line > from && line < to) continue;
      const spellings = [fragment, fragment.normalize(), ...(site?.spellings?.(fragment) ?? [])];
      if (spellings.some((spelling) => spelling.toLowerCase() === "top")) continue;
      const hasAnchor = (file: string): boolean => {
        const ids = corpus.anchorsOf(file, corpus.siteOf(file === target.path ? path : file))?.ids ?? new Set();
        const keyOf = site?.anchorKey;
        return (
          spellings.some((id) => ids.has(id)) ||
          (keyOf !== undefined && [...ids].some((id) => keyOf(id) === keyOf(fragment)))
        );
      };
      if (hasAnchor(target.path)) continue;
      // In a partial, `#name` is an anchor of the page that includes it.
      const hosts = url.startsWith("#") ? corpus.hostsOf(path) : [];
      if (hosts.some(hasAnchor)) continue;
      if (
        url.match(/^(project:)?#/) &&
        [path, ...hosts].some((file) => corpus.siteOf(file)?.hasLabel?.(fragment, corpus))
      )
        continue;
      const subject = redact(asWritten(url));
      const anchors = corpus.anchorsOf(target.path, site);
      const isAdrift = url.startsWith("#") && hosts.length === 0 && corpus.isPartial(path);
      const why = !anchors
        ? "its page cannot be read"
        : isAdrift
          ? "no page includes this partial"
          : (anchors.whyMore ??
            hosts.map((host) => corpus.anchorsOf(host, corpus.siteOf(host))?.whyMore).find(Boolean));
      if (why) {
        yield { line, subject, message: why, notChecked: true };
        continue;
      }
      const ids = anchors && anchors.ids.size <= MAX_COMPARED ? [...anchors.ids].filter((id) => !id.includes(" ")) : [];
      const sure = soleMatch(fragment, ids);
      const match = sure ?? nearestAnchor(fragment, ids);
      const page = corpus.page(target.path);
      const hint = page && site?.anchorHint?.(page, fragment);
      const where = target.path === path ? "This page" : quoted(target.path);
      yield {
        line,
        subject,
        cause: target.path,
        replacement:
          sure && subject.endsWith(fragment)
            ? { from: subject, to: subject.slice(0, -fragment.length) + sure }
            : undefined,
        message: `${where} has no anchor ${quoted(`#${fragment}`)}.${hint ? ` ${hint}` : suggesting(match && `#${match}`)}`,
      };
    }
  },
};

function* labelReports(label: string, line: number, target: Target): Iterable<Omit<Report, "path">> {
  if (target.kind === "unknown") yield { line, subject: label, message: target.why, notChecked: true };
  if (target.kind !== "missing") return;
  const sure = soleMatch(label, target.suggestion ? [target.suggestion] : []);
  const message = `No page has the label ${quoted(label)}.${suggesting(target.suggestion)}`;
  yield { line, subject: label, message, replacement: sure ? { from: label, to: sure } : undefined };
}

/** The same letters, a slip, or a heading that gained or lost words. */
function nearestAnchor(fragment: string, ids: string[]): string | undefined {
  const wanted = squash(fragment);
  const overlapping = ids.filter((id) => {
    const letters = squash(id);
    return (
      Math.min(letters.length, wanted.length) * 2 > Math.max(letters.length, wanted.length) &&
      (letters.includes(wanted) || wanted.includes(letters))
    );
  });
  const longer = ids.filter((id) => wanted.length > 3 && squash(id).startsWith(wanted));
  const alike = ids.filter((id) => id.slice(0, 2) === fragment.slice(0, 2) || id.slice(1) === fragment.slice(1));
  return (
    ids.find((id) => squash(id) === wanted) ??
    (longer.length === 1 ? longer[0] : undefined) ??
    nearest(fragment, alike) ??
    overlapping[0]
  );
}
