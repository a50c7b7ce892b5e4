import type { SourceFile } from "../code/unit.js";
import { jsonBytes } from "../common/text.js";
import type { Bundle, Candidate, ShownFile, ShownUnit } from "./bundle.js";
import { outdent } from "./layout.js";
import type { Placed } from "./pool.js";

/** Fills one bundle up to its budget, to the byte. Offer it the most valuable evidence first. */
export class Packer {
  readonly ids = new Set<string>();
  private readonly bundle: Bundle;
  private readonly capacity: number;
  private used = 0;
  /** The files of the current tier. Within a tier, units stand in the order of their lines. */
  private tier = new Map<SourceFile, ShownFile>();

  constructor(
    frame: Bundle,
    budget: number,
    private readonly isNew: (id: string) => boolean,
  ) {
    this.bundle = { ...frame, candidates: [], evidence: [] };
    this.capacity = budget - jsonBytes(this.bundle);
  }

  /** The share of the room for evidence that is taken. */
  get fullness(): number {
    return this.used / this.capacity;
  }

  /** Adds all of `units` and the candidate that they prove, or nothing if that would be fuller than `limit`. */
  add(units: Placed[], { limit = 1, candidate }: { limit?: number; candidate?: Candidate } = {}): boolean {
    const adding: { placed: Placed; shown: ShownUnit }[] = [];
    const unlisted: Placed[] = [];
    let bytes = candidate ? jsonBytes(candidate) + 1 : 0;
    for (const placed of units) {
      if (this.ids.has(placed.id)) continue;
      const shown = this.show(placed);
      adding.push({ placed, shown });
      bytes += jsonBytes(shown) + 1;
      if (this.tier.has(placed.file) || unlisted.some(({ file }) => file === placed.file)) continue;
      unlisted.push(placed);
      bytes += jsonBytes(headerOf(placed)) + 1;
    }
    if (bytes > this.capacity * limit - this.used) return false;
    this.used += bytes;
    if (candidate) this.bundle.candidates.push(candidate);
    for (const placed of unlisted) {
      const header = headerOf(placed);
      this.bundle.evidence.push(header);
      this.tier.set(placed.file, header);
    }
    for (const { placed, shown } of adding) {
      this.tier.get(placed.file)?.units.push(shown);
      this.ids.add(shown.id);
    }
    return true;
  }

  /** What comes next stands after all that is in, even if it is from the same files. */
  startTier(): void {
    this.tier = new Map();
  }

  finish(): Bundle {
    for (const file of this.bundle.evidence) file.units.sort((a, b) => a.line - b.line);
    return this.bundle;
  }

  private show({ id, unit }: Placed): ShownUnit {
    return {
      id,
      line: unit.line,
      ...(unit.symbol && { symbol: unit.symbol }),
      ...(this.isNew(id) && { new: true }),
      text: clip(outdent(unit.text), this.capacity / 2),
    };
  }
}

function headerOf({ file, discovered }: Placed): ShownFile {
  return { repo: file.repo, path: file.path, ...(discovered && { discovered }), units: [] };
}

/** With a very small budget, the start of a unit is better than a unit that no bundle can hold. */
function clip(text: string, maxBytes: number): string {
  let kept = text;
  while (kept && kept.length * 6 > maxBytes && jsonBytes(kept) > maxBytes) {
    const end = Math.floor(kept.length * 0.8);
    const lineEnd = kept.lastIndexOf("\n", end);
    kept = kept.slice(0, lineEnd > 0 ? lineEnd : end);
  }
  return kept;
}
