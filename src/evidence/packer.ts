import { cached, sum } from "../common/collections.js";
import type { Bundle, Candidate, ShownFile, ShownUnit } from "./bundle.js";
import { jsonBytes, outdent } from "./layout.js";
import type { Placed } from "./pool.js";
import type { SourceFile } from "./unit.js";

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
    const room = this.capacity * limit - this.used;
    const adding = units.filter(({ id }) => !this.ids.has(id)).map((placed) => ({ placed, shown: this.show(placed) }));
    const unlisted = new Map(
      adding.filter(({ placed }) => !this.tier.has(placed.file)).map(({ placed }) => [placed.file, headerOf(placed)]),
    );
    const additions = [...adding.map(({ shown }) => shown), ...unlisted.values(), ...(candidate ? [candidate] : [])];
    const bytes = sum(additions, (value) => jsonBytes(value) + 1);
    if (bytes > room) return false;
    this.used += bytes;
    if (candidate) this.bundle.candidates.push(candidate);
    this.bundle.evidence.push(...unlisted.values());
    for (const { placed, shown } of adding) {
      cached(this.tier, placed.file, () => unlisted.get(placed.file) as ShownFile).units.push(shown);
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
