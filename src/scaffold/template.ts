import path from "node:path";
import { fileURLToPath } from "node:url";
import { AuditError, UsageError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { lineFinder } from "../docs/lines.js";
import { sectionsOf } from "../docs/sections.js";
import { readOptionalText } from "../repos/text.js";

const PACKAGED = fileURLToPath(new URL("../../templates", import.meta.url));
const SLOT = /\{\{ *(\w+)(?:: *([^{}]+?))? *\}\}/g;

/** `{{write: what}}` is for a model, `{{ask: question}}` for a person, and `{{name}}` for a block of facts. */
export interface Slot {
  name: string;
  text: string;
}

/** A file of that name in `folder` replaces the packaged one. */
export function loadTemplate(id: string, folder: string | undefined, blocks: string[]): string {
  for (const file of [folder ?? PACKAGED, PACKAGED].map((each) => path.join(each, `${id}.md`))) {
    const text = readOptionalText(file);
    if (text === undefined) continue;
    for (const { 0: written, 1: name = "", 2: argument, index } of text.matchAll(SLOT)) {
      if (argument ? name === "write" || name === "ask" : blocks.includes(name)) continue;
      const hint = didYouMean(name, blocks) || ` Use {{write: …}}, {{ask: …}} or one of: ${blocks.join(", ")}.`;
      throw new UsageError(`${file}:${lineFinder(text)(index)}: ${written} is no slot.${hint}`);
    }
    return text;
  }
  throw new AuditError(`${path.join(PACKAGED, `${id}.md`)} is missing. Install docs-audit again.`);
}

export function slotsOf(template: string): Slot[] {
  return [...template.matchAll(SLOT)].map(([, name = "", text = ""]) => ({ name, text }));
}

/** Leaves out a section whose slots all stay empty, with the text that leads up to them. */
export function fill(template: string, contentOf: (slot: Slot) => string): string {
  const sections = sectionsOf(template).map((section, at) => {
    const slots = slotsOf(section);
    if (at > 0 && slots.length > 0 && !slots.some(contentOf)) return "";
    return section.replace(SLOT, (_, name: string, text = "") => contentOf({ name, text }));
  });
  return `${sections
    .join("")
    .replace(/\n{3,}/g, "\n\n")
    .trim()}\n`;
}
