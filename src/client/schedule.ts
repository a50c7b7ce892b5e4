import {
  ScheduleAlreadyRunning,
  type ScheduleHandle,
  ScheduleNotFoundError,
  type ScheduleOptions,
} from "@temporalio/client";
import { reasonOf } from "../activities/failures.js";
import { UsageError } from "../common/errors.js";
import type { WeeklyAuditInput } from "../workflows/contract.js";
import type { Config } from "../workspace/config/schema.js";
import { isInvalidArgument } from "./connection.js";
import type { Session } from "./session.js";

/** `schedule show --json` prints this. */
export interface ScheduleStatus {
  schedule_id: string;
  /** Absent if someone replaced the schedule by other means. */
  cron?: string;
  time_zone: string;
  paused: boolean;
  matches_config: boolean;
  next_runs: string[];
  recent_runs: string[];
}

export type ScheduleChange = "pause" | "resume" | "trigger" | "delete";

const scheduleIdOf = ({ taskQueue }: Session): string => `${taskQueue}/weekly`;
const handleOf = (session: Session): ScheduleHandle => session.client.schedule.getHandle(scheduleIdOf(session));

/** Creates the schedule or brings it in line with `[schedule]`. A paused one stays paused. */
export async function setSchedule(session: Session): Promise<void> {
  const { config, configFile } = session.workspace;
  const { cron, time_zone: timezone } = config.schedule;
  const definition = {
    spec: { cronExpressions: cronLines(cron), timezone },
    action: {
      type: "startWorkflow",
      workflowType: "weeklyAudit",
      workflowId: scheduleIdOf(session),
      taskQueue: session.taskQueue,
      args: [{} satisfies WeeklyAuditInput],
      staticSummary: "Weekly docs audit",
      // The server hands a cron expression back as calendars.
      memo: { cron },
    },
    // After downtime, one late audit makes up for all that were missed.
    policies: { overlap: "SKIP", catchupWindow: "7 days", pauseOnFailure: false },
  } satisfies Partial<ScheduleOptions>;
  try {
    await session
      .call(() => session.client.schedule.create({ scheduleId: scheduleIdOf(session), ...definition }))
      .catch(async (error: unknown) => {
        if (!(error instanceof ScheduleAlreadyRunning)) throw error;
        await session.call(() => handleOf(session).update(({ state }) => ({ ...definition, state })));
      });
  } catch (error) {
    if (!isInvalidArgument(error)) throw error;
    const why = reasonOf(error).message.replace(/^\d+ \w+: /, "");
    throw new UsageError(`${configFile}: Temporal refuses the schedule "${cron}" (${why}). Correct [schedule].`);
  }
}

/** When both day fields are set, cron runs on either, and Temporal only on both. */
function cronLines(cron: string): string[] {
  const [minute, hour, day = "*", month, weekday = "*"] = cron.split(/ +/);
  if ([day, weekday].some((field) => /^[*?]/.test(field))) return [cron];
  return [`${minute} ${hour} ${day} ${month} *`, `${minute} ${hour} * ${month} ${weekday}`];
}

export async function readSchedule(session: Session): Promise<ScheduleStatus | undefined> {
  try {
    const { scheduleId, action, spec, state, info } = await session.call(() => handleOf(session).describe());
    const cron = typeof action.memo?.cron === "string" ? action.memo.cron : undefined;
    const zone = spec.timezone || "UTC";
    const wanted: Config["schedule"] = session.workspace.config.schedule;
    return {
      schedule_id: scheduleId,
      cron,
      time_zone: zone,
      paused: state.paused,
      matches_config: cron === wanted.cron && zone === wanted.time_zone,
      next_runs: info.nextActionTimes.slice(0, 3).map((time) => time.toISOString()),
      recent_runs: info.recentActions.map(({ takenAt }) => takenAt.toISOString()),
    };
  } catch (error) {
    if (error instanceof ScheduleNotFoundError) return undefined;
    throw error;
  }
}

export function changeSchedule(session: Session, change: ScheduleChange): Promise<void> {
  const handle = handleOf(session);
  const calls = {
    pause: () => handle.pause("Paused by docs-audit"),
    resume: () => handle.unpause("Resumed by docs-audit"),
    // With no policy given, a trigger would ignore the schedule's own.
    trigger: () => handle.trigger("SKIP"),
    delete: () => handle.delete(),
  };
  return session.call(calls[change]);
}
