import type { Command } from "commander";
import type { Workspace } from "../workspace/workspace.js";

/** The workspace that `--config`, or else the current folder, names. */
export async function workspaceOf(command: Command): Promise<Workspace> {
  const { loadWorkspace } = await import("../workspace/workspace.js");
  return loadWorkspace(command.optsWithGlobals<{ config?: string }>().config);
}
