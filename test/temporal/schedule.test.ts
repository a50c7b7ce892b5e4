import fs from "node:fs";
import { expect, test } from "vitest";
import { readText } from "../support/files.js";
import { connectTo, embeddedServer, until } from "../support/temporal.mjs";
import { auditWorkspace } from "./support.js";

function configure({ configFile }, schedule) {
  fs.writeFileSync(configFile, `${readText(configFile).split("[schedule]")[0]}[schedule]\n${schedule}\n`);
}

test("the schedule outlives the embedded server, follows the config, and can be managed", async () => {
  const workspace = auditWorkspace();
  const show = async (action = "show") => (await workspace.json("schedule", action, "--json")).schedule;
  expect((await workspace.cli("schedule", "pause")).code).toBe(2);
  const set = await workspace.cli("schedule", "set");
  expect(set.stdout).toContain('"0 6 * * 1" in UTC');
  expect(set.stderr).toContain('only while "docs-audit worker" runs');
  expect(workspace.processes()).toEqual([]);

  await workspace.startWorker();
  const weekly = await show();
  expect(new Date(weekly.next_runs[0]).toUTCString()).toMatch(/^Mon, .* 06:00:00 GMT$/);
  expect(await show("set")).toEqual(weekly);

  await workspace.cli("schedule", "pause");
  configure(workspace, 'cron = "30 9 * * 5"\ntime_zone = "Asia/Tokyo"');
  expect(await show()).toMatchObject({ cron: "0 6 * * 1", matches_config: false });
  const changed = await show("set");
  expect(changed).toMatchObject({ cron: "30 9 * * 5", time_zone: "Asia/Tokyo", paused: true, matches_config: true });
  expect(new Date(changed.next_runs[0]).toUTCString()).toMatch(/^Fri, .* 00:30:00 GMT$/);
  expect((await workspace.cli("schedule", "resume")).stdout).toContain("Next run");

  // Either day field is enough, as in cron: every Friday, and not only a Friday the 13th.
  configure(workspace, 'cron = "0 6 13 * 5"');
  const either = await show("set");
  expect(either.matches_config).toBe(true);
  expect(Date.parse(either.next_runs[2]) - Date.now()).toBeLessThan(22 * 86_400_000);

  configure(workspace, 'cron = "61 6 * * 1"');
  expect(await workspace.cli("schedule", "set")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Correct [schedule]"),
  });
  configure(workspace, 'time_zone = "Mars/Olympus"');
  expect(await workspace.cli("schedule", "set")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("is not a time zone"),
  });
  configure(workspace, "");
  await workspace.cli("schedule", "delete");
  expect(await show()).toBeNull();
});

test("the schedule starts an audit by the clock, and its result is the digest", async () => {
  const workspace = auditWorkspace();
  await workspace.startWorker();
  await workspace.cli("schedule", "set");
  const client = await connectTo(`127.0.0.1:${embeddedServer(workspace.root).port}`);
  const schedule = client.schedule.getHandle("docs-audit/weekly");
  expect((await schedule.describe()).policies).toMatchObject({ overlap: "SKIP", pauseOnFailure: false });
  // Cron cannot tick faster than once a minute.
  await schedule.update((definition) => ({ ...definition, spec: { intervals: [{ every: "2 seconds" }] } }));

  const { action } = await until(async () => (await schedule.describe()).info.recentActions[0]);
  await schedule.pause();
  const digest = await client.workflow.getHandle(action.workflow.workflowId).result();
  await client.connection.close();
  expect(digest).toMatchObject({ complete: true, areas: [{ area: "files" }, { area: "money" }] });
});
