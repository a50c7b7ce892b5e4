import path from "node:path";
import { fileURLToPath } from "node:url";
import { AuditError } from "../common/errors.js";
import { readOptionalText } from "../repos/text.js";
import type { Workspace } from "../workspace/workspace.js";

const PACKAGED = fileURLToPath(new URL("../../prompts", import.meta.url));

/** The named prompts, joined. A workspace's own file replaces the packaged one of the same name. */
export function loadPrompts(workspace: Workspace, ...names: string[]): string {
  const texts = names.map((name) => {
    const text =
      readOptionalText(path.join(workspace.paths.prompts, name)) ?? readOptionalText(path.join(PACKAGED, name));
    if (text === undefined) throw new AuditError(`${path.join(PACKAGED, name)} is missing. Install docs-audit again.`);
    return text.trim();
  });
  return texts.join("\n\n");
}
