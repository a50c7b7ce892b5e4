import { Tree } from "../docs/tree.js";
import type { ReadResult } from "../repos/text.js";

/** By path, a file's new text. Undefined deletes it. */
export type Edits = ReadonlyMap<string, string | undefined>;

/** A tree as it would be after some edits. Nothing is written. */
export class Draft extends Tree {
  constructor(
    private readonly base: Tree,
    private readonly edits: Edits,
  ) {
    const added = [...edits].flatMap(([file, text]) => (text === undefined ? [] : file));
    super(base.root, [...base.files.filter((file) => !edits.has(file)), ...added].sort());
  }

  override read(file: string): ReadResult {
    const text = this.edits.get(file);
    return text === undefined ? this.base.read(file) : { ok: true, text };
  }
}
