import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { DefaultLogger, Runtime, Worker } from "@temporalio/worker";
import { expect, test } from "vitest";

const FOLDER = "test/fixtures/histories";
const options = { workflowBundle: { codePath: path.resolve("dist/workflow-bundle.js") } };
const recordings = fs
  .readdirSync(FOLDER, { recursive: true })
  .filter((name) => name.endsWith(".json.gz"))
  .map((name) => [name, gunzipSync(fs.readFileSync(path.join(FOLDER, name))).toString()]);

Runtime.install({ logger: new DefaultLogger("ERROR", () => {}), telemetryOptions: { logging: { forward: {} } } });

async function replayErrors(text) {
  const errors = [];
  for await (const { error } of Worker.runReplayHistories(options, JSON.parse(text))) errors.push(error?.name);
  return errors;
}

test.each(recordings)("the histories in %s replay", async (_, text) => {
  expect(await replayErrors(text)).toEqual(JSON.parse(text).map(() => undefined));
});

test("a history that the workflows would not write is refused", async () => {
  const changed = recordings[0][1].replaceAll('"publishRun"', '"publishSomethingElse"');
  expect(await replayErrors(changed)).toContain("DeterminismViolationError");
});
