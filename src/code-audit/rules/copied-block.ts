import { quoted } from "../../checks/rule.js";
import type { Module } from "../../code/facts/module.js";
import { plural } from "../../common/text.js";
import { nameOf } from "../../docs/tree.js";
import { codeLines } from "../code-lines.js";
import type { Report, Rule } from "../rule.js";

/** Counted without brackets, imports and comments. */
const MIN_LINES = 25;
const IDLE = /^(\W*|end|(import|from|use|using|package|#include) .*)$/;
const LOGIC = /\b(if|for|while|return|match|switch|try)\b/;
/** Tables, signatures and builder chains repeat without being logic that could drift. */
const MIN_LOGIC_LINES = 4;
const FOR_A_PLATFORM = /[_./-](windows|win32|linux|darwin|unix|posix|\w*bsd|solaris|wasm|android|ios)[_./]/;

interface Listing {
  path: string;
  lines: number[];
  /** Equal lines have equal numbers. */
  ids: number[];
}

export const copiedBlock: Rule = {
  id: "copied-block",
  domain: "quality",
  severity: "low",
  tier: "list",
  effort: "medium",
  summary: "Twenty-five or more lines of logic stand in two places, word for word.",
  fix: "Keep one copy, and call it from both places.",
  async *checkAll(project) {
    const ids = new Map<string, number>();
    const firstSeen = new Map<number, { listing: Listing; at: number }>();
    for (const module of project.modules.values()) {
      await project.pause();
      const listing = listingOf(module, ids);
      const copies: (Report & { length: number })[] = [];
      for (let at = 0; at + MIN_LINES <= listing.ids.length; at++) {
        const key = hashOf(listing.ids, at);
        const origin = firstSeen.get(key);
        if (!origin) firstSeen.set(key, { listing, at });
        if (!origin) continue;
        const room = origin.listing === listing ? at - origin.at : Infinity;
        let length = 0;
        while (
          length < room &&
          at + length < listing.ids.length &&
          listing.ids[at + length] === origin.listing.ids[origin.at + length]
        )
          length++;
        if (length < MIN_LINES) continue;
        const lines = listing.lines.slice(at, at + length);
        at += length - 1;
        if (lines.filter((line) => LOGIC.test(module.code[line - 1] ?? "")).length < MIN_LOGIC_LINES) continue;
        const [here, there] = [
          { path: module.path, line: lines[0] ?? 1 },
          { path: origin.listing.path, line: origin.listing.lines[origin.at] ?? 1 },
        ];
        if (areVariants(here.path, there.path)) continue;
        const message = `Lines ${here.line} to ${lines.at(-1)} repeat ${quoted(`${there.path}:${there.line}`)}.`;
        copies.push({ ...here, subject: "", message, cites: [here, there], length });
      }
      const [longest, ...others] = copies.sort((a, b) => b.length - a.length);
      const more = others.length > 0 ? ` This file has ${plural(others.length, "more such block")}.` : "";
      if (longest) yield { ...longest, message: longest.message + more };
    }
  },
};

function listingOf(module: Module, known: Map<string, number>): Listing {
  const listing: Listing = { path: module.path, lines: [], ids: [] };
  for (const line of codeLines(module)) {
    const text = (module.code[line - 1] as string).trim();
    if (IDLE.test(text)) continue;
    if (!known.has(text)) known.set(text, known.size);
    listing.lines.push(line);
    listing.ids.push(known.get(text) as number);
  }
  return listing;
}

/** Two 32-bit hashes in one number: with one, a large repository would have collisions that hide copies. */
function hashOf(ids: number[], from: number): number {
  let [low, high] = [0, 0];
  for (let at = from; at < from + MIN_LINES; at++) {
    low = Math.imul(low ^ (ids[at] as number), 0x01000193) + 1;
    high = Math.imul(high + (ids[at] as number), 0x5bd1e995) ^ (high >>> 15);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** The same module for another platform, version or module system is a copy on purpose. */
function areVariants(a: string, b: string): boolean {
  const neutral = (path: string): string => path.replace(/\bv?\d+\w*|\.\w+$/g, "");
  return a !== b && (neutral(a) === neutral(b) || [a, b].every((path) => FOR_A_PLATFORM.test(`/${nameOf(path)}`)));
}
