import type { ScheduleStatus } from "../client/schedule.js";

export const NO_SCHEDULE = 'No schedule is set. "docs-audit schedule set" creates it from [schedule].';

export function describeSchedule(schedule: ScheduleStatus | undefined): string[] {
  if (!schedule) return [NO_SCHEDULE];
  const { schedule_id: id, cron, time_zone: zone, paused, next_runs: next, recent_runs: recent } = schedule;
  return [
    `Schedule ${id}: ${cron === undefined ? "set by other means" : `"${cron}"`} in ${zone}.`,
    paused ? 'It is paused; "docs-audit schedule resume" resumes it.' : `Next run: ${next[0] ?? "never"}.`,
    ...recent.slice(-1).map((time) => `Last run: ${time}.`),
    ...(schedule.matches_config ? [] : ['[schedule] says otherwise; "docs-audit schedule set" applies it.']),
  ];
}
