import type { Command } from "commander";
import type { Workspace } from "../workspace/workspace.js";
import { log } from "./output.js";

/** The workspace that `--config`, or else the current folder, names. */
export async function workspaceOf(command: Command): Promise<Workspace> {
  const { loadWorkspace } = await import("../workspace/workspace.js");
  const workspace = loadWorkspace(command.optsWithGlobals<{ config?: string }>().config);
  for (const warning of workspace.warnings ?? []) log(`warning: ${warning}`);
  return workspace;
}
