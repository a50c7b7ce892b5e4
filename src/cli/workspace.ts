import type { Command } from "commander";
import type { Workspace } from "../workspace/workspace.js";
import { log } from "./output.js";

/** The workspace that `--config`, or else the current folder, names. */
export async function workspaceOf(command: Command): Promise<Workspace> {
  const { loadWorkspace } = await import("../workspace/workspace.js");
  const workspace = loadWorkspace(command.optsWithGlobals<{ config?: string }>().config);
  warnOf(workspace);
  return workspace;
}

export function warnOf({ warnings = [] }: Workspace): void {
  for (const warning of warnings) log(`warning: ${warning}`);
}
