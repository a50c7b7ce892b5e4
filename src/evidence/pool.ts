import type { SourceFile, Unit } from "../code/unit.js";
import type { Pace } from "../common/pace.js";
import type { Profile, Profiles } from "./profile.js";
import type { ParsedFile } from "./sources.js";

/** A unit with where it is from. */
export interface Placed {
  id: string;
  unit: Unit;
  file: SourceFile;
  discovered: boolean;
}

export interface Entry extends Placed {
  profile: Profile;
  position: number;
  /** Its file is mapped to this page and to no other of the area. */
  isOwn: boolean;
}

/** The units of a page's files, numbered through, so that a ranking can be stored as numbers. */
export class Pool {
  /** The same for pools with the same units in the same positions. */
  readonly identity: unknown;
  private readonly parts: { file: ParsedFile; discovered: boolean; isOwn: boolean; start: number }[] = [];

  constructor(mapped: ParsedFile[], own: ReadonlySet<ParsedFile>, discovered: ParsedFile[]) {
    let start = 0;
    for (const [index, file] of [...mapped, ...discovered].entries()) {
      this.parts.push({ file, discovered: index >= mapped.length, isOwn: own.has(file), start });
      start += file.units.length;
    }
    this.identity = this.parts.map(({ file, discovered, isOwn }) => [file.path, file.digest, discovered, isOwn]);
  }

  async entries(profiles: Profiles, pace: Pace): Promise<Entry[]> {
    const entries: Entry[] = [];
    for (const { file, discovered, isOwn } of this.parts) {
      await pace();
      profiles.of(file).forEach((profile, index) => {
        const unit = file.units[index] as Unit;
        entries.push({
          id: file.ids[index] as string,
          unit,
          file,
          discovered,
          isOwn,
          profile,
          position: entries.length,
        });
      });
    }
    return entries;
  }

  at(position: number): Placed {
    let low = 0;
    let high = this.parts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.parts[middle]?.start ?? 0) <= position) low = middle;
      else high = middle - 1;
    }
    const { file, discovered, start } = this.parts[low] as Pool["parts"][number];
    const index = position - start;
    return { id: file.ids[index] as string, unit: file.units[index] as Unit, file, discovered };
  }

  /** The first unit with each of `hashes`. */
  find(hashes: ReadonlySet<string>): Map<string, Placed> {
    const found = new Map<string, Placed>();
    for (const { file, start } of this.parts) {
      if (found.size === hashes.size) break;
      file.units.forEach(({ hash }, index) => {
        if (hashes.has(hash) && !found.has(hash)) found.set(hash, this.at(start + index));
      });
    }
    return found;
  }
}
