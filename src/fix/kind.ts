import pLimit from "p-limit";
import { plural } from "../common/text.js";
import type { JobKind, Outcome } from "../jobs/kind.js";
import { Copies } from "./copies.js";
import { type Proposal, propose } from "./drafts.js";
import { FixLoop, MAX_ROUNDS } from "./loop.js";
import type { Subject } from "./opening.js";
import { publish } from "./publish.js";
import { type FixRequest, fileOf } from "./task.js";

/** `fix` as a job: a stage is a round, and a subject is a file. It runs within `Copies.during`. Its result is its id. */
export const fixKind: JobKind<FixRequest, Subject, Proposal[], string> = {
  name: "fix",
  open(job) {
    const copies = new Copies(job.workspace, job.request);
    const loop = new FixLoop(job, copies);
    // A step that was given up for lost, as after a laptop's sleep, may still be writing to the worktree.
    const inTurn = pLimit(1);
    return {
      stages: MAX_ROUNDS,
      plan: (over, outcomes, signal) =>
        inTurn(async () => {
          await loop.settle(over, proposalsOf(over, outcomes), signal);
          const subjects = await loop.plan(over + 1, signal);
          const idOf = ({ tasks: [task] }: Subject): string => `${over + 1}/${task && fileOf(task.finding)}`;
          return [{ id: groupOf(over + 1), subjects: subjects.map((subject) => ({ id: idOf(subject), subject })) }];
        }),
      ask: (subject, asking) => propose(copies, subject, asking),
      describe: (proposals) => plural(proposals.filter((one) => "mend" in one).length, "edit"),
      finish: (outcomes, signal) =>
        inTurn(async () => {
          await loop.settle(MAX_ROUNDS, proposalsOf(MAX_ROUNDS, outcomes), signal);
          await publish(job.workspace, job.id);
          return job.id;
        }),
    };
  },
};

function groupOf(round: number): string {
  return `round-${round}`;
}

function proposalsOf(round: number, outcomes: Outcome<Subject, Proposal[]>[]): Proposal[] {
  return outcomes
    .filter(({ group }) => group === groupOf(round))
    .flatMap((outcome): Proposal[] => {
      if (outcome.state === "answered") return outcome.answer;
      const reason = outcome.state === "failed" ? outcome.error : "The token budget was spent.";
      return outcome.subject.tasks.map(({ finding: { id } }) => ({ id, status: "failed", reason }));
    });
}
