import fs from "node:fs";
import { expect, test } from "vitest";
import { checkModel } from "../../src/cli/doctor-model.js";
import { refusal, setUp } from "./support.js";

/** The tiny first request always works. */
async function diagnose(onReview, config) {
  const { workspace, model } = await setUp(
    (request) => (request.kind === "probe" ? undefined : onReview(request)),
    config,
  );
  const outcome = await checkModel(workspace).catch(({ message }) => ({ status: "failed", message }));
  return { ...outcome, workspace, model };
}

const contextOf =
  (limit) =>
  ({ bytes }) =>
    bytes > limit ? refusal(400, { code: "context_length_exceeded" }) : undefined;

test("doctor asks what a page would, at full size, and keeps nothing", async () => {
  const { status, model, workspace } = await diagnose(() => {});
  const { kind, bytes, body } = model.requests.at(-1);
  expect([status, kind, body.max_completion_tokens]).toEqual(["ok", "page_review", 16_000]);
  expect(bytes).toBeGreaterThan(workspace.config.evidence.bundle_kb * 1000);
  expect(body.messages.map(({ role }) => role)).toEqual(["system", "user", "assistant", "user"]);
  expect(fs.readdirSync(workspace.root)).toEqual(["config.toml"]);
});

test.each([
  ["failed", "rejected", () => refusal(400, { message: "enum is not allowed" })],
  ["failed", "more capable model", () => ({ content: "Looks fine to me." })],
  ["failed", "max_answer_tokens", () => ({ content: "", finish_reason: "length" })],
  ["failed", "more context", contextOf(3000)],
  ["failed", "max_tokens_per_run", () => {}, "max_tokens_per_run = 1500"],
  ["warning", "more context", contextOf(30_000)],
  ["ok", "answers", ({ replies }) => (/last answer/.test(replies.at(-1)) ? undefined : { content: "Hm." })],
])("doctor says %s, with %j", async (status, advice, onReview, config) => {
  const outcome = await diagnose(onReview, config);
  expect([outcome.status, `${outcome.message} ${outcome.remedy}`]).toEqual([status, expect.stringContaining(advice)]);
});
