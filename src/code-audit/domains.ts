import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { didYouMean } from "../common/nearest.js";
import { parseData } from "../docs/data.js";
import { loadPrompts } from "../model/prompts.js";
import { modelSettings } from "../model/settings.js";
import type { Workspace } from "../workspace/workspace.js";

export const ARCHITECTURE = "architecture";
/** In the order in which they share a budget. */
const PROMPTED = [
  ARCHITECTURE,
  "security",
  "quality",
  "comments",
  "performance",
  "process",
  "refactoring",
  "docs",
  "productivity",
  "ai",
  "enhancements",
];
const RULES_ONLY = "structure";
const FRONT_MATTER = /^---\n([\s\S]*?)\n---\n/;

const choiceSchema = z.strictObject({
  /** What it reads, as lines of a `.gitignore`. Default: the product's source. */
  files: z.array(z.string()).optional(),
  /** Files that are thick with these words are read early. */
  words: z.array(z.string()).default([]),
});

/** A side of the code that a model can audit. */
export interface Domain extends z.output<typeof choiceSchema> {
  name: string;
  instructions: string;
  /** What another model or prompt has read does not count. */
  reader: string;
}

/** All domains, with those that the workspace adds, or else the `wanted` ones among them. */
export function domainNames(workspace: Workspace, wanted?: string[]): string[] {
  const folder = path.join(workspace.paths.prompts, "code");
  const own = (fs.existsSync(folder) ? fs.readdirSync(folder) : []).flatMap(
    (file) => /^([a-z\d][\w-]*)\.md$/.exec(file)?.[1] ?? [],
  );
  const all = [...new Set([...PROMPTED, RULES_ONLY, ...own.sort()])];
  const unknown = wanted?.find((name) => !all.includes(name));
  if (unknown !== undefined)
    throw new UsageError(
      `There is no domain "${unknown}".${didYouMean(unknown, all)} Name one of ${all.join(", ")}, or write ${path.join(folder, "NAME.md")}.`,
    );
  return all.filter((name) => wanted?.includes(name) ?? true);
}

/** Undefined for a domain that has only rules. */
export function loadDomain(workspace: Workspace, name: string): Domain | undefined {
  const file = path.join(workspace.paths.prompts, "code", `${name}.md`);
  if (name === RULES_ONLY && !fs.existsSync(file)) return undefined;
  const text = loadPrompts(workspace, `code/${name}.md`);
  const [head = "", yaml = "{}"] = FRONT_MATTER.exec(text) ?? [];
  const choice = choiceSchema.safeParse(parseData("yaml", yaml).value);
  if (!choice.success)
    throw new UsageError(
      `${file}:2: The front matter must be YAML with at most the lists "files" and "words". Put globs in quotes.`,
    );
  const instructions = `${loadPrompts(workspace, "code-review.md")}\n\n${text.slice(head.length).trim()}`;
  return { name, instructions, reader: digest(`${modelSettings(workspace)?.name}\n${instructions}`), ...choice.data };
}
