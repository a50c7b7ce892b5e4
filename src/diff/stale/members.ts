import { isShipped } from "../../code/file-kinds.js";
import { type CodeSet, canHoldSets, type Member, setsOf } from "../../code/sets/index.js";
import { cached } from "../../common/collections.js";
import { lazy, shared } from "../../common/sharing.js";
import { withoutOwnFiles } from "../../workspace/own-files.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { ChangedFile, OpenChange } from "../change.js";
import { idsIn } from "./mentions.js";

export interface Declared {
  file: ChangedFile;
  set: CodeSet;
  member: Member;
}

/** The squashed names that are new to a file's code, and those of it that no changed file has any more. */
interface Ids {
  gained: Set<string>;
  lost: Set<string>;
}

/** What the changed files of the product declare, before and after. A file is parsed only when a rule asks for it. */
export class Members {
  readonly files: ChangedFile[];
  readonly #sets = new Map<string, Promise<CodeSet[]>>();

  readonly #ids = new Map<ChangedFile, Ids>();

  readonly #kept = lazy(() => idsIn(this.files.map(({ text }) => text).join("\n")));

  constructor(workspace: Workspace, change: OpenChange) {
    const foreign = new Set(
      withoutOwnFiles(
        workspace,
        change.after.root,
        change.files.map(({ path }) => path),
      ),
    );
    this.files = change.files.filter(
      ({ path, hunks }) => hunks.length > 0 && foreign.has(path) && canHoldSets(path) && isShipped(path),
    );
  }

  idsOf(file: ChangedFile): Ids {
    return cached(this.#ids, file, () => {
      const linesOf = (side: "added" | "removed"): string => file.hunks.flatMap((hunk) => hunk[side]).join("\n");
      const before = idsIn(file.oldText);
      const gained = new Set([...idsIn(linesOf("added"))].filter((id) => !before.has(id)));
      return { gained, lost: new Set([...idsIn(linesOf("removed"))].filter((id) => !this.#kept().has(id))) };
    });
  }

  setsOf(path: string, text: string): Promise<CodeSet[]> {
    return shared(this.#sets, `${path}\0${text}`, () => setsOf(path, text));
  }

  async before(file: ChangedFile): Promise<Declared[]> {
    return declaredIn(file, await this.setsOf(file.oldPath, file.oldText));
  }

  async after(file: ChangedFile): Promise<Declared[]> {
    return declaredIn(file, await this.setsOf(file.path, file.text));
  }
}

function declaredIn(file: ChangedFile, sets: CodeSet[]): Declared[] {
  return sets.flatMap((set) => set.members.map((member) => ({ file, set, member })));
}

export function isSame(a: Declared, b: Declared): boolean {
  return a.member.name === b.member.name && a.set.owner === b.set.owner;
}
