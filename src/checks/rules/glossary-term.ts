import { escapeRegExp } from "../../common/text.js";
import { lineInBlock } from "../../docs/markdown/parse.js";
import { quoted, type Rule } from "../rule.js";

export const glossaryTerm: Rule = {
  id: "glossary-term",
  category: "content",
  severity: "low",
  tier: "note",
  level: "quick",
  summary: "A term of the glossary is spelled another way.",
  details:
    "For each term in `[checks.glossary]` it finds the listed wrong spellings, and the term with other letter case, hyphens, dots or spaces. Code, URLs and file names pass, and a lower-case term may take capitals at the start of a sentence or in a heading.",
  fix: "Use the glossary's spelling.",
  isWanted: ({ glossary }) => Object.keys(glossary).length > 0,
  async *checkAll({ config, pages, pause }) {
    const terms = Object.entries(config.glossary).map(([term, wrong]) => ({
      term,
      pattern: spellingsOf([term, ...wrong]),
    }));
    for (const { path, blocks } of pages) {
      await pause();
      for (const block of blocks) {
        for (const { term, pattern } of terms) {
          for (const { 0: found, index } of block.plain.matchAll(pattern)) {
            const written = found.replace(/\s+/g, " ");
            const mayBeCapital =
              block.kind !== "paragraph" || /(^|[.!?:]\s)\W*$/.test(block.plain.slice(Math.max(0, index - 8), index));
            if (Object.hasOwn(config.glossary, written) || (mayBeCapital && written.toLowerCase() === term)) continue;
            yield {
              path,
              line: lineInBlock(block, index),
              subject: written,
              replacement: { from: found, to: term },
              message: `Write ${quoted(term)}, not ${quoted(written)}.`,
            };
          }
        }
      }
    }
  },
};

function spellingsOf(terms: string[]): RegExp {
  const loose = terms.map((term) =>
    term
      .split(/(?<=\w)[ .-](?=\w)|(?<=[a-z])(?=[A-Z])/)
      .map(escapeRegExp)
      .join("[\\s.-]?"),
  );
  return new RegExp(`(?<![\\p{L}\\p{N}_/@.-])(?:${loose.join("|")})(?![\\p{L}\\p{N}_/@]|[.-]\\w)`, "giu");
}
