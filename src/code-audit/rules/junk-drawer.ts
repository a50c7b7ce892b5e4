import { quoted } from "../../checks/rule.js";
import { groupBy } from "../../common/collections.js";
import { folderOf } from "../../docs/tree.js";
import type { Rule } from "../rule.js";

const DRAWER = /(^|\/)(utils?|utilities|helpers?|misc|stuff|other|common)$/i;
const MIN_FILES = 20;

export const junkDrawer: Rule = {
  id: "junk-drawer",
  domain: "structure",
  severity: "low",
  tier: "note",
  effort: "large",
  summary: "A folder such as `utils` or `misc` holds 20 source files or more, and a fifth of the project's.",
  fix: "Move each file to the code that uses it, or into a folder named for its job.",
  *checkAll({ modules }) {
    for (const [folder, files] of groupBy(modules.keys(), folderOf)) {
      if (!DRAWER.test(folder) || files.length < Math.max(MIN_FILES, modules.size / 5)) continue;
      const message = `${quoted(folder)} holds ${files.length} of the ${modules.size} source files, under a name that says nothing of them.`;
      yield { path: files[0] as string, line: 1, subject: folder, message };
    }
  },
};
