import type { Command } from "commander";
import type { ScheduleChange, ScheduleStatus } from "../client/schedule.js";
import { log, print, printJson } from "./output.js";
import { workspaceOf } from "./workspace.js";

const ACTIONS = {
  set: "create the schedule, or bring it in line with [schedule]",
  show: "show the schedule and its next run",
  pause: "start no audits until resumed",
  resume: "resume a paused schedule",
  trigger: "start the scheduled audit now",
  delete: "delete the schedule",
} as const;

const EMBEDDED_NOTE =
  'The embedded server runs scheduled audits only while "docs-audit worker" runs. It makes up for one missed in the last 7 days.';

export function register(program: Command): void {
  const schedule = program.command("schedule").description("manage the Temporal Schedule of the weekly audit");
  for (const [action, description] of Object.entries(ACTIONS) as [keyof typeof ACTIONS, string][]) {
    const command = schedule.command(action).description(description);
    if (action === "show" || action === "set") command.option("--json", "print the schedule as JSON");
    command.action(({ json }: { json?: boolean }) => perform(command, action, json));
  }
}

async function perform(command: Command, action: "set" | "show" | ScheduleChange, json = false): Promise<void> {
  const workspace = await workspaceOf(command);
  const { UsageError } = await import("../common/errors.js");
  const { mayHaveSchedule } = await import("../client/last-audit.js");
  const { withSession } = await import("../client/session.js");
  const { describeSchedule, NO_SCHEDULE } = await import("./schedule-text.js");
  const show = (status: ScheduleStatus | undefined): void => {
    if (!status && action !== "show" && action !== "delete") throw new UsageError(NO_SCHEDULE);
    if (json) printJson({ version: 1, schedule: status ?? null });
    else print(describeSchedule(status).join("\n"));
  };
  if (action !== "set" && !mayHaveSchedule(workspace)) return show(undefined);

  await withSession(workspace, { role: "visitor", log }, async (session) => {
    const { changeSchedule, readSchedule, setSchedule } = await import("../client/schedule.js");
    if (action === "set") await setSchedule(session);
    const status = await readSchedule(session);
    if (!status || action === "set" || action === "show") show(status);
    else {
      await changeSchedule(session, action);
      if (action === "delete") return print("The schedule is deleted. An audit that it started goes on.");
      if (action === "trigger") print("Triggered. It is skipped if the last scheduled audit is still open.");
      else show(await readSchedule(session));
    }
    if (!status || action === "pause" || (await session.hasService())) return;
    log(session.isEmbedded ? EMBEDDED_NOTE : 'No worker runs for this workspace: start "docs-audit worker".');
  });
}
