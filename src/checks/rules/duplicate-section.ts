import { cached, groupBy } from "../../common/collections.js";
import { plural } from "../../common/text.js";
import { indexAtLine } from "../../docs/lines.js";
import type { Heading, Page } from "../../docs/markdown/page.js";
import { isAgentNote, isHistory, isOldVersion, isPaperwork, isReadme, isTemplate } from "../../docs/pages.js";
import { folderOf, type Tree } from "../../docs/tree.js";
import type { Citation } from "../../findings/finding.js";
import { isTranslation } from "../audience.js";
import { type Context, quoted, type Rule } from "../rule.js";
import { LikenessIndex, shinglesOf, wordsOf } from "../similarity.js";

const MIN_WORDS = 30;
const MIN_PAGES_OF_A_KIND = 5;
const MAX_CITED = 10;

interface Section {
  path: string;
  heading: Heading | undefined;
  line: number;
  prose: string;
  code: string;
}

interface Copy {
  section: Section;
  likeness: number;
}

export const duplicateSection: Rule = {
  id: "duplicate-section",
  category: "content",
  severity: "low",
  tier: "note",
  level: "deep",
  summary: "A section is at least 80% like another.",
  details: `Sections with ${MIN_WORDS} words of prose or more are compared within one site, by the pairs of words that they share, code included. A passage is reported once, at its first copy, and cites the others. Parallel entries for different things, a section that five pages of one folder all have, READMEs, translations, old versions and folders that mirror each other pass.`,
  fix: "Keep one copy and link to it, or include it from a shared file.",
  async *checkAll(context) {
    const { tree, repo, pages } = context;
    const due = new Set(pages.map(({ path }) => path));
    const cite = ({ path, line }: Section): Citation => ({
      repo: repo.name,
      path,
      line,
      quote: tree.text(path).split("\n", line).at(-1)?.slice(0, 200) ?? "",
    });
    for (const [first, copies] of await copiesByOriginal(context)) {
      // A passage that many pages repeat is one thing to mend.
      const copy = copies.find(({ section }) => due.has(section.path));
      if (!copy) continue;
      const { section, likeness } = copy;
      const others = copies.filter((one) => one !== copy).map((one) => one.section);
      const own = section.heading ? `The section ${quoted(section.heading.text)}` : "The opening";
      const theirs = `${first.heading ? quoted(first.heading.text) : "the opening"} ${first.path === section.path ? "above" : `in ${quoted(first.path)}`}`;
      const more = others.length > 0 ? `, which has ${plural(others.length, "more copy", "more copies")}` : "";
      yield {
        path: section.path,
        line: section.line,
        subject: section.heading?.text ?? "",
        message: `${own} is ${Math.floor(likeness * 100)}% like ${theirs}${more}.`,
        evidence: [first, ...others.slice(0, MAX_CITED)].map(cite),
      };
    }
  },
};

async function copiesByOriginal({ corpus, tree, pause }: Context): Promise<Map<Section, Copy[]>> {
  const indexes = new Map<string | undefined, LikenessIndex<Section>>();
  const copies = new Map<Section, Copy[]>();
  const headings = corpus.files.flatMap((path) =>
    [...new Set(corpus.page(path)?.headings.map(({ text }) => text))].map((text) => `${folderOf(path)} ${text}`),
  );
  const uses = groupBy(headings, (key) => key);
  // Pages of one kind, such as one for each provider, share an outline and much of its text on purpose.
  const isOfOutline = ({ path, heading }: Section): boolean =>
    (uses.get(`${folderOf(path)} ${heading?.text}`)?.length ?? 0) >= MIN_PAGES_OF_A_KIND;
  for (const path of corpus.files) {
    await pause();
    const page = corpus.page(path);
    if (
      !page ||
      [isHistory, isOldVersion, isPaperwork, isAgentNote, isReadme, isTemplate].some((is) => is(path)) ||
      tree.isSymlink(path)
    )
      continue;
    if (isTranslation(path, tree)) continue;
    const index = cached(indexes, corpus.siteOf(path)?.config, () => new LikenessIndex<Section>(0.8));
    for (const section of sectionsOf(page)) {
      const words = wordsOf(section.prose);
      const match =
        words.length < MIN_WORDS || isOfOutline(section)
          ? undefined
          : index.matchOrAdd(section, shinglesOf([...words, ...wordsOf(section.code)]));
      if (match && !areParallel(section, match.item) && !areMirrors(path, match.item.path, tree))
        cached(copies, match.item, () => []).push({ section, likeness: match.likeness });
    }
  }
  return copies;
}

/** The same page in two folders that have many pages in common: one for each version, SDK or edition. */
function areMirrors(a: string, b: string, tree: Tree): boolean {
  const [ours, theirs] = [a.split("/"), b.split("/")];
  const fork = ours.findIndex((part, at) => part !== theirs[at]) + 1;
  if (fork === 0 || fork === ours.length || ours.slice(fork).join() !== theirs.slice(fork).join()) return false;
  const [folder, twin] = [ours.slice(0, fork).join("/"), theirs.slice(0, fork).join("/")];
  return (
    tree
      .under(folder)
      .slice(0, 200)
      .filter((file) => tree.has(twin + file.slice(folder.length))).length >= 3
  );
}

/** Entries for two things, such as `onOpen` and `onClose`, in the same words: each names its own subject and not the other's. */
function areParallel(a: Section, b: Section): boolean {
  const hasOwnSubject = (one: Section, other: Section): boolean => {
    const [own, theirs] = [one, other].map(({ prose, code }) => new Set(wordsOf(`${prose} ${code}`)));
    return wordsOf(one.heading?.text ?? "").some((word) => own?.has(word) && !theirs?.has(word));
  };
  const [ours = "", theirs = ""] = [a.heading?.text, b.heading?.text];
  const areCodeNames = [ours, theirs].every((text) => /^\S*([a-z][A-Z]|\w[._-]\w|\(|--)\S*$/.test(text));
  return ours !== theirs && (areCodeNames || hasOwnSubject(a, b) || hasOwnSubject(b, a));
}

function sectionsOf({ path, blocks, code, headings }: Page): Section[] {
  const samples = groupBy(code, (block) => headings[indexAtLine(headings, block.line)]);
  return [...groupBy(blocks, (block) => block.heading)].map(([heading, own]) => ({
    path,
    heading,
    line: own[0]?.line ?? 1,
    prose: own.map(({ text, kind }) => (kind === "heading" ? "" : text)).join("\n"),
    code: (samples.get(heading) ?? []).map(({ text }) => text).join("\n"),
  }));
}
