import { isShipped } from "../../code/file-kinds.js";
import { canHoldSets } from "../../code/sets/index.js";
import { createPace } from "../../common/pace.js";
import { withoutOwnFiles } from "../../workspace/own-files.js";
import { textAt } from "../revision.js";
import type { Facts } from "./rule.js";

/** Each file of the product, as it is after the change, that may spell one of `ids`. */
export async function* productTexts({ workspace, change, docs }: Facts, ids: string[]): AsyncIterable<string> {
  const pace = createPace();
  const pattern = new RegExp(ids.map((id) => [...id].join("[-_]?")).join("|"), "i");
  for (const revision of ids.length > 0 ? [change.after, ...docs.others] : [])
    for (const path of withoutOwnFiles(workspace, revision.root, revision.paths).filter(
      (path) => canHoldSets(path) && isShipped(path),
    )) {
      await pace();
      const text = textAt(revision, path) ?? "";
      if (pattern.test(text)) yield text;
    }
}
