import { nearest } from "../../common/nearest.js";
import { countLineEnds } from "../../docs/lines.js";
import type { DocsPage } from "../input.js";
import { saysWithdrawn } from "../lists/entry.js";
import { type Import, importsIn } from "../lists/imports.js";
import type { Sample } from "../lists/index.js";
import { callsIn } from "../lists/samples.js";
import { OwnPackages } from "../own-packages.js";
import { cite } from "../source-index.js";
import { type Facts, type Found, mistake } from "./rule.js";

const RULE = "broken-sample";
const LINES_OF_INTRODUCTION = 4;
const OF_THE_PAST =
  /\b(before|old|previous(ly)?|instead of|used to|prior to|wrong|bad|don't|v?\d+\.[\dx]+ (and|or) (earlier|older|below))\b/i;

/** A sample imports a module or name, or passes a keyword, that the project's own package lacks. */
export async function brokenSamples(facts: Facts): Promise<Found[]> {
  const packages = new OwnPackages(facts.code, facts.input.trees);
  const found: Found[] = [];
  for (const [page, samples] of facts.samples) {
    const lines = page.text.split("\n");
    const imported = new Map<string, Import>();
    for (const sample of samples) {
      const imports = importsIn(sample);
      for (const each of imports) imported.set(each.local, each);
      const introduction = lines.slice(Math.max(0, sample.line - 2 - LINES_OF_INTRODUCTION), sample.line + 1).join();
      if (OF_THE_PAST.test(introduction) || saysWithdrawn(introduction)) continue;
      for (const each of imports) {
        const lack =
          each.language === "qualified" && packages.isAnotherInstalledBy(page.text) ? undefined : packages.lacks(each);
        if (!lack) continue;
        const message = `The sample imports \`${lack.name}\`, which \`${lack.owner}\` does not have.`;
        const line = sample.line + countLineEnds(sample.text.slice(0, each.at));
        found.push(mistake(lack.name, [cite(lack.file, 1)], { rule: RULE, page, line, owner: lack.owner, message }));
      }
      found.push(...unknownKeywords(page, sample, imported, packages));
    }
  }
  return found.filter(
    ({ page, owner, names, evidence }) =>
      !facts.isUnwanted(page, owner, names.join()) &&
      evidence.every(({ repo, path }) => page.covers?.(repo, path) !== false),
  );
}

/** Only a Python function or class that the page imports from the package is surely the one that a call means. */
function unknownKeywords(
  page: DocsPage,
  sample: Sample,
  imported: Map<string, Import>,
  packages: OwnPackages,
): Found[] {
  const found: Found[] = [];
  for (const { callee, keywords } of callsIn(sample)) {
    const [first = "", ...rest] = callee.split(".");
    const origin = imported.get(first);
    if (origin?.language !== "python" || rest.length > (origin.name ? 0 : 1)) continue;
    const name = origin.name ?? rest[0] ?? "";
    const signatures = packages.signaturesOf(origin.module, name);
    const [signature] = signatures;
    if (!signature || signatures.some(({ parameters }) => !parameters)) continue;
    const parameters = signatures.flatMap((each) => each.parameters ?? []);
    for (const { name: keyword, line } of keywords.filter((each) => !parameters.includes(each.name))) {
      const to = nearest(keyword, parameters);
      const message = `The sample passes \`${keyword}\`, which \`${name}\` does not take.${to ? ` The nearest name is \`${to}\`.` : ""}`;
      found.push(
        mistake(keyword, [cite(signature.file, signature.line)], {
          rule: RULE,
          page,
          line,
          owner: name,
          message,
          ...(to && { replacement: { from: keyword, to } }),
        }),
      );
    }
  }
  return found;
}
