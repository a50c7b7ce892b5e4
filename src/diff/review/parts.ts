import { groupBy, sum } from "../../common/collections.js";
import { nameOf } from "../../docs/tree.js";

/** Some of the blocks of one file's diff. */
export interface Piece {
  path: string;
  blocks: number[];
}

export interface SizedFile {
  path: string;
  /** The bytes of each block. */
  sizes: number[];
}

/**
 * Splits a change into parts of about `room` bytes. A file stays with its tests and with the files of its folder, as
 * far as they fit, and is cut only when it does not fit by itself.
 */
export function splitChange(files: SizedFile[], room: number): Piece[][] {
  const parts: Piece[][] = [];
  let free = 0;
  const makeRoom = (bytes: number): void => {
    if (parts.length > 0 && (bytes <= free || free === room)) return;
    parts.push([]);
    free = room;
  };
  const bytesOf = ({ sizes }: SizedFile): number => sum(sizes, (size) => size);
  // A family stands where its first file that is no test does.
  const inOrder = files.toSorted((a, b) => Number(TEST_WORD.test(a.path)) - Number(TEST_WORD.test(b.path)));
  for (const family of groupBy(inOrder, ({ path }) => familyOf(path)).values()) {
    makeRoom(sum(family, bytesOf));
    for (const file of family) {
      makeRoom(bytesOf(file));
      for (const [block, size] of file.sizes.entries()) {
        makeRoom(size);
        const part = parts.at(-1) as Piece[];
        if (part.at(-1)?.path !== file.path) part.push({ path: file.path, blocks: [] });
        part.at(-1)?.blocks.push(block);
        free -= size;
      }
    }
  }
  return parts;
}

const TEST_WORD = /(^|[/._-])(tests?|specs?)([/._-])|Tests?\.\w+$/;

/** What a source file, its header or types, and its tests have in common. */
function familyOf(path: string): string {
  const stem = nameOf(path)
    .replace(/(?<=.)\..*/, "")
    .replace(/^test_|[_-]?(tests?|spec)$/i, "")
    .toLowerCase();
  return /^(index|mod|main|lib|__init__|readme|)$/.test(stem) ? path : stem;
}
