import type { Codebase } from "../code/codebase.js";
import type { Setting } from "../inquiry/inquire.js";
import type { Shown } from "../inquiry/round.js";
import type { Usage } from "../workspace/runs.js";
import type { Workspace } from "../workspace/workspace.js";

/** One piece of work that a user asked for. Its request, subjects, answers and result are stored as JSON. */
export interface Job<Request = unknown> {
  id: string;
  workspace: Workspace;
  request: Request;
  /** For the kind's own files too. */
  folder: string;
  /** Without a model, no subject is asked about. */
  hasModel: boolean;
  /** The weekly audit that it is part of, and whose budget it draws from. */
  auditId?: string;
}

/** Ids go into workflow histories, so they hold no content. A subject's id is unique in its job, and so is a group's. */
export interface Group<Subject> {
  id: string;
  subjects: { id: string; subject: Subject }[];
}

/** `deferred`: the budget was spent. `not_asked`: there is no model. */
export type Ending<Answer> =
  { state: "answered"; answer: Answer } | { state: "failed"; error: string } | { state: "deferred" | "not_asked" };

export type Outcome<Subject, Answer> = Ending<Answer> & { group: string; id: string; subject: Subject; usage?: Usage };

export interface Asking {
  signal?: AbortSignal;
  /** What `inquire` and `refute` take. Each inquiry about one subject needs a `name` of its own. */
  setting(name: string, codebase: Codebase, shown?: Shown[]): Setting;
}

/** Any step may be repeated after a kill, in a process that ran none of the others. */
export interface JobSteps<Subject, Answer, Result> {
  /** A stage is planned when those before it have ended. It may be empty. */
  stages: number;
  plan(stage: number, earlier: Outcome<Subject, Answer>[], signal?: AbortSignal): Promise<Group<Subject>[]>;
  /** Lets `ModelError` and `BudgetSpent` pass. */
  ask(subject: Subject, asking: Asking): Promise<Answer>;
  /** A few words for the progress display, such as "2 findings". Counts only. */
  describe(answer: Answer): string;
  finish(outcomes: Outcome<Subject, Answer>[], signal?: AbortSignal): Promise<Result>;
}

export interface JobKind<Request = unknown, Subject = unknown, Answer = unknown, Result = unknown> {
  name: string;
  /** Called once in each process, so the steps can share caches. */
  open(job: Job<Request>): JobSteps<Subject, Answer, Result>;
}
