import fs from "node:fs";
import { groupBy } from "../common/collections.js";
import { UsageError } from "../common/errors.js";
import { lazy } from "../common/sharing.js";
import { plural } from "../common/text.js";
import { followSubjects } from "../findings/follow.js";
import { readPart, writePart } from "../jobs/folder.js";
import type { JobKind } from "../jobs/kind.js";
import { readCodeState } from "../workspace/code-state.js";
import { ARCHITECTURE } from "./domains.js";
import { type CodeResult, finishCode } from "./finish.js";
import type { CodeRequest } from "./request.js";
import { type Review, Reviewer, type Subject } from "./review.js";
import { type Survey, surveyCode } from "./survey.js";

/** The rules and the architecture come first; then each other domain is a group of its own. */
export const codeKind: JobKind<CodeRequest, Subject, Review, CodeResult> = {
  name: "code",
  open(job) {
    const { workspace, request, folder, hasModel, auditId } = job;
    const { repo } = request;
    const survey = lazy(() => readPart<Survey>(folder, "survey") as Survey);
    const reviewer = lazy(() => new Reviewer(workspace, repo, survey()));
    return {
      stages: 2,
      async plan(stage, earlier, signal) {
        if (stage === 0) {
          if (!fs.existsSync(repo.root))
            throw new UsageError(
              `The repository "${repo.name}" is not on disk. Clone it, or leave it out of [code] repos.`,
            );
          // The weekly audit has done so.
          if (auditId === undefined) await followSubjects(workspace, undefined, signal);
          writePart(
            folder,
            "survey",
            await surveyCode(workspace, request, { hasModel, isWeekly: auditId !== undefined, signal }),
          );
        }
        const told = earlier.flatMap((outcome) => (outcome.state === "answered" && outcome.answer.summary) || []);
        const architecture = told[0] ?? readCodeState(workspace, repo.name).architecture;
        const readings = survey().readings.filter(({ domain }) => (domain === ARCHITECTURE) === (stage === 0));
        return [...groupBy(readings, ({ domain }) => domain)].map(([id, own]) => ({
          id,
          subjects: own.map((reading, at) => ({ id: `${id}-${at + 1}`, subject: { ...reading, architecture } })),
        }));
      },
      ask: (subject, asking) => reviewer().review(subject, asking),
      describe: ({ findings }) => plural(findings.length, "finding"),
      finish: (outcomes, signal) => finishCode(job, survey(), outcomes, signal),
    };
  },
};
