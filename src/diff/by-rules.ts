import type { Workspace } from "../workspace/workspace.js";
import type { OpenChange } from "./change.js";
import { docsOf } from "./docs.js";
import { conclude, type Review } from "./result.js";
import { staleDocs } from "./stale/index.js";

/** The review of a change with no model, or with no part to put to one. It stores nothing. */
export async function reviewByRules(workspace: Workspace, change: OpenChange, outcomes?: []): Promise<Review> {
  const docs = docsOf(workspace, change.after);
  return conclude(workspace, { change, docs, stale: await staleDocs(workspace, change, docs) }, outcomes);
}
