import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { reviewOpening } from "../audit/gaps/questions.js";
import { firstQuestion } from "../inquiry/inquire.js";
import { BudgetSpent } from "../model/budget.js";
import { Conversation } from "../model/conversation.js";
import { ModelError } from "../model/errors.js";
import { probeModel } from "../model/probe.js";
import type { Question } from "../model/question.js";
import { type ModelSettings, modelSettings } from "../model/settings.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Outcome } from "./doctor-checks.js";

/** Less shows too little to judge a page by. */
const LEAST_KB = 2;
const MAX_TRIES = 3;

/** Has a made-up page reviewed as a real one would be. None of the user's code is sent, and no answer is kept. */
export async function checkModel(workspace: Workspace): Promise<Outcome> {
  const settings = modelSettings(workspace);
  if (!settings) {
    const remedy = "Set OPENAI_API_KEY, or OPENAI_BASE_URL for a local model.";
    return { status: "warning", message: "None is configured, so audits use rules only.", remedy };
  }
  // A wrong key or a dead server shows here, within a minute and for almost nothing.
  await probeModel(workspace);
  const model = `${settings.name} at ${new URL(settings.base_url).origin}`;
  const wanted = workspace.config.evidence.bundle_kb;
  let shortfall: string | undefined;
  for (let kb = wanted; ; kb = Math.floor(kb / 2)) {
    try {
      await rehearse(workspace, settings, sampleQuestion(workspace, kb));
      if (shortfall === undefined) return { status: "ok", message: `${model} answers a request of ${kb} kB.` };
      return {
        status: "warning",
        message: `${model} answers a request of ${kb} kB, but not of ${wanted}.`,
        remedy: shortfall,
      };
    } catch (error) {
      if (error instanceof BudgetSpent) shortfall = "A review does not fit [model] max_tokens_per_run. Raise it.";
      else if (error instanceof ModelError && error.kind === "overflow") shortfall = error.message;
      else throw error;
      if (kb < 2 * LEAST_KB)
        return { status: "failed", message: `${model} cannot review even ${kb} kB.`, remedy: shortfall };
    }
  }
}

async function rehearse(workspace: Workspace, settings: ModelSettings, question: Question): Promise<void> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "docs-audit-"));
  const paths = { ...workspace.paths, answers: scratch, locks: scratch, audits: scratch };
  const conversation = new Conversation({
    workspace: { ...workspace, paths },
    settings,
    auditId: "doctor",
    subject: "",
  });
  try {
    for (let tries = 1; ; tries++) {
      try {
        await conversation.ask(question);
        return;
      } catch (error) {
        // A page would be asked again, with a reminder or a higher cap.
        if (!(error instanceof ModelError && error.kind === "malformed") || tries === MAX_TRIES) throw error;
      }
    }
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function sampleQuestion(workspace: Workspace, kb: number): Question {
  const step = (n: number): string =>
    `def _check_stage_${n}(kettle, litres):\n    if litres > kettle.capacity:\n        raise ValueError("the kettle is full")\n`;
  const text = Array.from({ length: Math.floor((kb * 1000) / JSON.stringify(step(1000)).length) }, (_, n) =>
    step(n),
  ).join("\n");
  const opening = reviewOpening(workspace, {
    area: "sample",
    page: { id: "kettle", title: "Kettle", path: "kettle.md", text: "# Kettle\n\nA full kettle raises `ValueError`." },
    candidates: [],
    evidence: [{ repo: "sample", path: "kettle.py", units: [{ id: "a1b2c3", line: 1, text }] }],
  });
  // Some servers take a first message, but no conversation.
  const round = { answer: '{"lookups":[]}', reply: "No look-ups are left. Answer now." };
  return { ...firstQuestion(workspace, opening), followUps: opening.limits.rounds > 0 ? [round] : [] };
}
