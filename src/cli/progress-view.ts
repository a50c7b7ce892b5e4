import type { AuditStatus } from "../client/progress.js";
import { printable } from "../common/text.js";
import { log } from "./output.js";
import { areaName, describeArea, describePlan, type Noun, progressLines, retryReasons } from "./progress-text.js";

export interface ProgressView {
  show(status: AuditStatus): void;
  /** Writes a line that stays. */
  log(message: string): void;
  clear(): void;
}

const REMINDER_MS = 60_000;
const PATIENCE = "An audit waits up to two hours for the model. Ctrl-C stops it and keeps the work.";

/** A table that redraws itself on a terminal; elsewhere, a line for each thing that happens. */
export async function openProgressView(noun: Noun = "page"): Promise<ProgressView> {
  const { stderr } = process;
  const isLive = stderr.isTTY && process.env.TERM !== "dumb" && !process.env.CI;
  // A killed command could not bring a hidden cursor back.
  const draw = isLive ? (await import("log-update")).createLogUpdate(stderr, { showCursor: true }) : undefined;
  const toldAt = new Map<string, number>();
  let last: AuditStatus | undefined;
  const say = (message: string): void => {
    draw?.clear();
    log(message);
  };
  return {
    log: say,
    clear: () => draw?.clear(),
    show(status) {
      if (last?.workflow_run_id !== status.workflow_run_id) last = undefined;
      if (noun === "page" && status.mode && !last?.mode) say(describePlan(status));
      for (const reason of retryReasons(status)) {
        // Servers put request ids and waiting times in their messages.
        const gist = reason.replace(/\w*\d\w*/g, "");
        const told = toldAt.get(gist);
        if (told !== undefined && Date.now() - told < REMINDER_MS) continue;
        toldAt.set(gist, Date.now());
        const isModel = status.areas.some(({ active }) => active.some(({ error }) => error));
        say(told !== undefined && isModel ? `Still trying: ${reason} ${PATIENCE}` : `Will try again: ${reason}`);
      }
      if (!draw) for (const line of changes(last, status, noun)) log(line);
      else if (status.state !== "running") draw.clear();
      else {
        const lines = progressLines(status, Math.max(3, (stderr.rows || 24) - 2), noun);
        draw(lines.map((line) => printable(line).slice(0, (stderr.columns || 80) - 1)).join("\n"));
      }
      last = status;
    },
  };
}

function changes(last: AuditStatus | undefined, status: AuditStatus, noun: Noun): string[] {
  return status.areas.flatMap((area, index) => {
    const before = last?.areas[index];
    const { done, total } = area.pages;
    const fresh = area.recent.slice(Math.max(0, area.recent.length - (done - (before?.pages.done ?? 0))));
    const pages = fresh.map(({ page, result }, at) => `${page}: ${result} (${done - fresh.length + at + 1}/${total})`);
    const isNews = area.state !== before?.state && area.state !== "queued" && area.state !== "publishing";
    return [...pages, ...(isNews ? [describeArea(area, noun)] : [])].map((text) => `[${areaName(area)}] ${text}`);
  });
}
