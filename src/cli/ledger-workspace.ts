import fs from "node:fs";
import type { Command } from "commander";
import type { Workspace } from "../workspace/workspace.js";
import { workspaceOf } from "./workspace.js";

/** The workspace whose ledger is meant: where the user has none, the one that `code` keeps in the cache for this checkout. */
export async function ledgerWorkspaceOf(command: Command): Promise<Workspace> {
  const [own] = await Promise.allSettled([workspaceOf(command)]);
  if (own.status === "fulfilled" && own.value.repos.size > 0) return own.value;
  const [{ scopeOf }, { siteOf }] = await Promise.all([import("../checks/scope.js"), import("../jobs/workspace.js")]);
  const { root, folder } = scopeOf([]);
  const { workspace, isCached } = await siteOf(root, folder, command.optsWithGlobals<{ config?: string }>().config);
  if (isCached && fs.existsSync(workspace.paths.state)) return workspace;
  if (own.status === "rejected") throw own.reason;
  return own.value;
}
