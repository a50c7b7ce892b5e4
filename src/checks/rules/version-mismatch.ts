import type { Package, Runtime } from "../../code/packages/index.js";
import { countLineEnds } from "../../docs/lines.js";
import type { Page } from "../../docs/markdown/page.js";
import { lineInBlock } from "../../docs/markdown/parse.js";
import { isReadme } from "../../docs/pages.js";
import { folderOf } from "../../docs/tree.js";
import type { Citation } from "../../findings/finding.js";
import {
  blockBefore,
  headingsOver,
  isForContributors,
  isOfAnotherTime,
  sentenceAt,
  speaksOfThePast,
} from "../audience.js";
import { type Context, quoted, type Report, type Rule } from "../rule.js";

const RUNTIME =
  /\b(Node(?:\.?js)?|Python|Go|Rust)[` ]+(?:version[` ]+)?(>=? ?|≥ ?)?v?(\d+(?:\.\d+){0,2})(?:\.x)?`?(\+|,? (?:or|and) (?:later|newer|higher|above|greater|up))?/gi;
/** A quick test that spares most pages the pattern above. */
const NAMES_A_RUNTIME = /\d(?<=(?:node|js|python|go|rust|version)[^\w\n]{1,12}v?\d)/i;
const RUNTIMES: Record<string, Runtime> = { n: "Node.js", p: "Python", g: "Go", r: "Rust" };
const PINS: [Runtime, RegExp][] = [
  [
    "Node.js",
    /\b(?:npm (?:i|install)|(?:pnpm|yarn|bun) add|npx) (?:-\S+ )*(@?[\w./-]+)@([\^~]?)v?(\d[\d.]*)(?![\w-])/g,
  ],
  ["Node.js", /^[ \t]*"(@?[\w./-]+)": *"([\^~]?)(\d[\d.]*)"/gm],
  [
    "Python",
    /\b(?:pip3? install|(?:uv|poetry) add) (?:-\S+ )*["']?([\w.-]+)(?:\[[\w,-]+\])?(==|~=)(\d[\d.]*)(?![\w-])/g,
  ],
  ["Rust", /^([\w-]+) *= *(?:\{ *version *= *)?"([\^~=]?)(\d[\d.]*)"/gm],
];

type Found = Iterable<Omit<Report, "path">>;

export const versionMismatch: Rule = {
  id: "version-mismatch",
  category: "facts",
  severity: "medium",
  tier: "wrong",
  level: "quick",
  summary: "A version in the docs disagrees with the package manifest.",
  details:
    "It compares the oldest Node.js, Python, Go or Rust that a page asks for with `engines.node`, `requires-python`, `go` and `rust-version`, and the version of the project's own package in install commands and dependency samples with the manifest's. Pages about past releases pass.",
  fix: "Write the manifest's version, or leave the version out.",
  *checkPage(page, context) {
    if (isOfAnotherTime(page.path)) return;
    if (NAMES_A_RUNTIME.test(context.tree.text(page.path))) yield* runtimeClaims(page, context);
    yield* ownPins(page, context);
  },
};

function* runtimeClaims(page: Page, context: Context): Found {
  for (const block of page.blocks.filter(({ text }) => NAMES_A_RUNTIME.test(text))) {
    for (const { 0: claim, 1: word = "", 2: atLeast, 3: version = "", 4: orLater, index } of block.text.matchAll(
      RUNTIME,
    )) {
      const runtime = RUNTIMES[word[0]?.toLowerCase() ?? ""] as Runtime;
      const sentence = sentenceAt(block, index);
      const isListed = /requirement|prerequisite/i.test(block.heading?.text ?? "");
      const isRequired = /\b(requires?|required|needs?|minimum|at least|supports)\b/i.test(sentence);
      if (!(isRequired || (isListed && (atLeast || orLater))) || speaksOfThePast(sentence)) continue;
      // What one feature, tool or past release needs says nothing of the package.
      if (
        /^[¹²³*†]|\b(not|if|when|only|your project|this (feature|option|example)|recommend\w*|last (release|version))\b/i.test(
          sentence,
        )
      )
        continue;
      const manifest = context.packages.above(page.path, runtime).find(({ needs }) => needs);
      const floor = manifest && lowestOf(manifest.needs ?? "");
      if (!manifest || !floor || (runtime !== "Node.js" && !version.includes("."))) continue;
      const line = lineInBlock(block, index);
      // The manifest of a docs site, or of a monorepo's root, is not about what the site's readers install.
      const isTooling =
        manifest.isPrivate || /(^|[/_-])(docs?|documentation|website|site|www)$/.test(manifest.name ?? "");
      if (isTooling && context.corpus.siteOf(page.path)?.config && !isForContributors(page, line)) continue;
      const order = compare(version, floor);
      // A paragraph that has the right version names others as history or as alternatives.
      const stated = [...block.text.matchAll(RUNTIME)].filter(([, name = ""]) => name[0] === word[0]);
      if (stated.some((match) => compare(match[3] ?? "", floor) === 0)) continue;
      const isFrontPage = isReadme(page.path) && folderOf(page.path) === manifest.folder;
      const isAboutPackage =
        isFrontPage || isListed || /install|getting.?started|quick.?start|contribut|index\./i.test(page.path);
      // Working on a package may take a newer runtime than using it.
      if (!isAboutPackage || order === 0 || (order > 0 && (!isFrontPage || isForContributors(page, line)))) continue;
      const message = `The page asks for ${quoted(claim)}, but ${quoted(manifest.file)} asks for ${quoted(manifest.needs ?? "")}.`;
      yield {
        line,
        subject: runtime,
        replacement: { from: claim, to: claim.replace(version, floor) },
        cause: manifest.file,
        message,
        evidence: [cite(manifest, manifest.needs ?? "", context)],
      };
    }
  }
}

function* ownPins(page: Page, context: Context): Found {
  const names = context.packages.all.flatMap(({ name, version }) => (name && version ? name : []));
  const namesOurs = ({ text }: { text: string }): boolean =>
    /[@"=][\^~]?v?\d/.test(text) && names.some((name) => text.includes(name));
  const inBlocks = page.code.filter(namesOurs).map(({ text, line }) => ({ text, line: line + 1 }));
  // A table says which version goes with what.
  const inText = page.spans.filter((span) => span.block.kind !== "cell" && namesOurs(span));
  for (const sample of [...inBlocks, ...inText]) {
    for (const [runtime, pattern] of PINS) {
      for (const { 1: name, 2: operator = "", 3: pinned = "", index } of sample.text.matchAll(pattern)) {
        const manifest = context.packages.all.find((one) => one.runtime === runtime && one.name === name);
        const version = manifest?.version;
        // Such a version is set at release, or is not out yet.
        if (!manifest || !version || !/^\d+\.\d+(\.\d+)?$/.test(version) || /^0\.0\.[01]$/.test(version)) continue;
        if (allows(operator || (runtime === "Rust" ? "^" : "="), pinned, version)) continue;
        const line = sample.line + countLineEnds(sample.text.slice(0, index));
        const around = [blockBefore(page, line)?.plain, ...headingsOver(page, line).map(({ text }) => text)].join(" ");
        if (speaksOfThePast(around) || /\b(specific|pin|particular|downgrad|for example|e\.g)/i.test(around)) continue;
        const message = `The page installs ${quoted(name ?? "")} at ${quoted(operator + pinned)}, but ${quoted(manifest.file)} is at ${quoted(version)}.`;
        yield {
          line,
          subject: name ?? "",
          replacement: { from: pinned, to: version },
          cause: manifest.file,
          message,
          evidence: [cite(manifest, `"${version}"`, context)],
        };
      }
    }
  }
}

/** The oldest version that a range such as `^18.2 || >=20` or `>=3.9,<4` allows. */
function lowestOf(range: string): string | undefined {
  const floors = [...range.matchAll(/(?<![<!]=? ?|[\d.])\d+(\.\d+)*/g)].map(([version]) => version);
  return floors.sort(compare)[0];
}

/** Compares as far as both versions go, so that 20 equals 20.3. */
function compare(a: string, b: string): number {
  const others = b.split(".");
  const differences = a.split(".").map((part, at) => Number(part) - Number(others[at] ?? part));
  return differences.find(Boolean) ?? 0;
}

function allows(operator: string, pinned: string, version: string): boolean {
  const parts = pinned.split(".").filter(Boolean);
  const fixed = { "^": parts[0] === "0" ? 2 : 1, "~": 2, "~=": parts.length - 1 }[operator] ?? parts.length;
  return compare(parts.slice(0, fixed).join("."), version) === 0 && compare(parts.join("."), version) <= 0;
}

function cite({ file }: Package, value: string, { tree, repo }: Context): Citation {
  const lines = tree.text(file).split("\n");
  const at = Math.max(
    0,
    lines.findIndex((line) => line.includes(value) && /version|node|python|^go /.test(line)),
  );
  return { repo: repo.name, path: file, line: at + 1, quote: lines[at]?.trim().slice(0, 200) ?? "" };
}
