// What clients and workflows agree on. Servers and histories hold all of it: add optional keys, and change nothing.
import type { AuditChoices, WeeklyPlan } from "../activities/audit.js";

export interface WeeklyAuditInput extends AuditChoices {
  /** Someone waits for the result, so an endpoint or a webhook that never answers is given up soon. */
  attended?: boolean;
}

export interface AreaAuditInput {
  auditId: string;
  area: string;
  attended: boolean;
  /** How many pages to have under way. */
  window: number;
  /** Why the model is not worth asking. */
  modelUnusable?: string;
  /** Set when a long area continues as a new run. */
  resume?: { runId: string; pages: string[]; progress: AreaProgress };
}

export interface AreaAuditResult {
  newFindings: number;
  failedPages: number;
  modelUnusable?: string;
}

export interface JobInput {
  jobId: string;
  attended: boolean;
  modelUnusable?: string;
}

export interface JobGroupInput extends JobInput {
  group: string;
  window: number;
  resume?: { subjects: string[]; progress: AreaProgress };
}

export interface JobResult {
  /** How many subjects failed. */
  failed: number;
  modelUnusable?: string;
}

/** Progress lives in memos, because a memo can be read while no worker runs and a query cannot. */
export interface AuditMemo {
  input?: WeeklyAuditInput;
  /** Lets a client recognise its own start. */
  startId?: string;
  auditId?: string;
  plan?: WeeklyPlan;
  warning?: string;
}

export interface AreaProgress {
  /** Pages to review; those done include those that failed. */
  total: number;
  done: number;
  failed: number;
  /** The last few that were done, oldest first. */
  recent: { page: string; result: string }[];
  /** Known once the run is published. */
  newFindings?: number;
}

/** Area ids start with a letter or digit, so none has this one. */
export const CHECKS = "_checks";

/** Starts the id of each activity that asks the model about a page or another subject. */
export const SUBJECT_PREFIX = "page/";

/** The names of an audit's children, in the order in which they start. */
export const childrenOf = ({ areas, checks, jobs = [] }: WeeklyPlan): string[] => [
  ...areas,
  ...(checks ? [CHECKS] : []),
  ...jobs,
];

/** Temporal runs one workflow per id, which gives a workspace one audit at a time. A job has a queue of its own. */
export const auditWorkflowId = (taskQueue: string): string => `${taskQueue}/audit`;

export const areaWorkflowId = (taskQueue: string, auditId: string, area: string): string =>
  `${taskQueue}/${area}/${auditId}`;

/** Model calls have their own queue, so that a worker can bound them and they never hold up the other steps. */
export const modelQueueOf = (taskQueue: string): string => `${taskQueue}/model`;

export function requestOf({ areas, all, refresh, noLlm, deep }: WeeklyAuditInput): AuditChoices {
  return { areas, all: all ?? false, refresh: refresh ?? true, noLlm: noLlm ?? false, deep: deep ?? false };
}

export function describeRequest(input: WeeklyAuditInput): string {
  const { areas = [], all, refresh, noLlm, deep } = requestOf(input);
  const flags = [
    ...[...new Set(areas)].sort().map((area) => `--area ${area}`),
    all && "--all",
    !refresh && "--no-refresh",
    noLlm && "--no-llm",
    deep && "--deep",
  ];
  return ["run", ...flags.filter(Boolean)].join(" ");
}

/** Temporal refuses a summary over 400 bytes. */
export function summary(text: string): string {
  const letters = [...text];
  return letters.length > 90 ? `${letters.slice(0, 89).join("")}…` : text;
}
