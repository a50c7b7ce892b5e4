import { cached, groupBy } from "../../common/collections.js";
import type { Heading, Page } from "../../docs/markdown/page.js";
import { isAgentNote, isHistory, isOldVersion, isPaperwork } from "../../docs/pages.js";
import { isReadme } from "../audience.js";
import { quoted, type Rule } from "../rule.js";
import { LikenessIndex, shinglesOf, wordsOf } from "../similarity.js";

const MIN_WORDS = 40;

interface Section {
  path: string;
  heading: Heading | undefined;
  line: number;
  prose: string;
  code: string;
}

export const duplicateSection: Rule = {
  id: "duplicate-section",
  category: "content",
  severity: "low",
  level: "deep",
  summary: "A section is at least 80% like another.",
  details: `Sections with ${MIN_WORDS} words of prose or more are compared within one site and language, by the pairs of words that they share, code included. The later one is reported, and cites the first. READMEs, which must stand alone, and old versions pass.`,
  fix: "Keep one copy and link to it, or include it from a shared file.",
  example: {
    files: Object.fromEntries(
      ["kettle", "urn"].map((name) => [
        `docs/${name}.md`,
        `# Descaling\n\nFill the ${name} halfway with equal parts of water and white vinegar.\nBring it to the boil, switch it off and leave it for an hour.\nPour the mixture away, rinse three times with cold water,\nand boil one full load before you make tea again.\n`,
      ]),
    ),
  },
  async *checkAll({ corpus, tree, repo, pause }) {
    const indexes = new Map<string, LikenessIndex<Section>>();
    for (const path of corpus.files) {
      await pause();
      const page = corpus.page(path);
      if (
        !page ||
        [isHistory, isOldVersion, isPaperwork, isAgentNote, isReadme].some((is) => is(path)) ||
        tree.isSymlink(path)
      )
        continue;
      const language = /(?:^|[/.])(?!en\b|[jt]s\b|go\b|py\b|rs\b)([a-z]{2}(?:[-_][A-Za-z]{2,4})?)(?:\/|\.mdx?$)/.exec(
        path,
      )?.[1];
      const index = cached(
        indexes,
        `${corpus.siteOf(path)?.config} ${language}`,
        () => new LikenessIndex<Section>(0.8),
      );
      for (const section of sectionsOf(page)) {
        const words = wordsOf(section.prose);
        const match =
          words.length < MIN_WORDS
            ? undefined
            : index.matchOrAdd({ ...section, prose: "", code: "" }, shinglesOf([...words, ...wordsOf(section.code)]));
        if (!match) continue;
        const { item: first, likeness } = match;
        const where = first.path === path ? "above" : `in ${quoted(first.path)}`;
        yield {
          path,
          line: section.line,
          subject: section.heading?.text ?? "",
          message: `${section.heading ? `The section ${quoted(section.heading.text)}` : "The opening"} is ${Math.floor(likeness * 100)}% like ${first.heading ? quoted(first.heading.text) : "the opening"} ${where}.`,
          evidence: [
            {
              repo: repo.name,
              path: first.path,
              line: first.line,
              quote: tree.text(first.path).split("\n", first.line).at(-1)?.slice(0, 200) ?? "",
            },
          ],
        };
      }
    }
  },
};

function sectionsOf({ path, blocks, code, headings }: Page): Section[] {
  const samples = groupBy(code, (block) => headings.findLast(({ line }) => line < block.line));
  return [...groupBy(blocks, (block) => block.heading)].map(([heading, own]) => ({
    path,
    heading,
    line: own[0]?.line ?? 1,
    prose: own.map(({ text, kind }) => (kind === "heading" ? "" : text)).join("\n"),
    code: (samples.get(heading) ?? []).map(({ text }) => text).join("\n"),
  }));
}
