import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { ModelError } from "../model/errors.js";
import { modelSettings } from "../model/settings.js";
import { withLock } from "../workspace/lock.js";
import type { Workspace } from "../workspace/workspace.js";
import { type Audit, openAudit } from "./context.js";
import { pagesToReview } from "./draft-run.js";
import { type ReviewMode, reportRun } from "./report-run.js";
import { failPage, reviewFromFiles, reviewPage } from "./review-page.js";
import { RunFolder } from "./run-folder.js";

// Without Temporal nothing outlasts this process, so it tries only briefly. Running `review` again goes on from there.
const ATTEMPTS = 3;
const LONGEST_WAIT_MS = 120_000;

export interface ReviewOptions {
  noLlm?: boolean;
  fromFiles?: boolean;
  onProgress(line: string): void;
}

/** The review of a whole pending run in this process. */
export async function reviewRun(
  workspace: Workspace,
  runId: string,
  options: ReviewOptions,
): ReturnType<typeof reportRun> {
  const folder = RunFolder.pending(workspace, runId);
  const metadata = folder.metadata();
  const audit = openAudit(workspace, metadata.audit_id);
  let mode: ReviewMode = "rules";
  if (options.fromFiles) {
    mode = "agent";
    for (const id of metadata.selected_pages.filter((id) => metadata.pages[id]?.outcome !== "missing"))
      await reviewFromFiles(audit, runId, id);
  } else if (!options.noLlm && modelSettings(workspace)) {
    mode = "model";
    await reviewPages(audit, runId, pagesToReview(metadata), options.onProgress);
  }
  return withLock(workspace, runId, () => reportRun(workspace, RunFolder.pending(workspace, runId), mode));
}

async function reviewPages(
  audit: Audit,
  runId: string,
  pages: string[],
  onProgress: (line: string) => void,
): Promise<void> {
  let fatal: ModelError | undefined;
  const review = async (pageId: string): Promise<void> => {
    for (let attempt = 1; ; attempt++) {
      try {
        if (fatal) throw fatal;
        const { outcome } = await reviewPage(audit, runId, pageId);
        return onProgress(`${pageId}: ${outcome}`);
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        if (error.stopsRun) fatal = error;
        const wait = error.retryAfterMs ?? 1000 * attempt;
        if (!error.retryable || attempt === ATTEMPTS || wait > LONGEST_WAIT_MS)
          return failPage(audit, runId, [pageId], error.message);
        onProgress(`${pageId}: ${error.message} Trying again.`);
        await sleep(wait);
      }
    }
  };
  const limit = pLimit(audit.workspace.config.model.concurrency);
  await Promise.all(pages.map((pageId) => limit(review, pageId)));
}
