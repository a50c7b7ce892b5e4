import fs from "node:fs";
import { expect, test } from "vitest";
import { serve, startProxy } from "../support/proxy.js";
import { KEY, QUESTION, refusal, setUp } from "./support.js";

const SUM = { sum: 2 };
const gemini = (status, message, ...details) => ({ status, body: [{ error: { code: status, message, details } }] });
const geminiQuota = (quotaId) =>
  gemini(429, "You exceeded your current quota.", { violations: [{ quotaId }] }, { retryDelay: "31s" });
const choice = (fields) => ({ status: 200, body: { choices: [fields] } });
const viaOpenRouter = (status, raw) =>
  refusal(status, { code: status, message: "Provider returned error", metadata: { raw: JSON.stringify(raw) } });

test.each([
  ["Gemini, a bad key", gemini(400, "API key not valid."), { kind: "auth" }],
  ["Gemini, overflow", gemini(400, "The input token count (9) exceeds the maximum"), { kind: "overflow" }],
  ["Gemini, a day's quota", geminiQuota("RequestsPerDayPerProject"), { kind: "quota" }],
  ["Gemini, a minute's quota", geminiQuota("RequestsPerMinute"), { kind: "rate_limit", retryAfterMs: 31_000 }],
  ["Gemini, no quota", gemini(429, "You exceeded your current quota."), { kind: "quota" }],
  ["Gemini, a region", gemini(400, "User location is not supported"), { kind: "rejected" }, "location"],
  [
    "OpenRouter, a moderated input",
    refusal(403, { message: "Input was flagged", metadata: { reasons: ["violence"], flagged_input: "private" } }),
    { kind: "rejected", stopsRun: false },
    "violence",
  ],
  [
    "OpenRouter, credit in use",
    refusal(402, { message: "no" }, { "retry-after": "3" }),
    { retryable: true, retryAfterMs: 3000 },
  ],
  [
    "OpenRouter, overflow upstream",
    viaOpenRouter(400, { error: { message: "prompt is too long" } }),
    { kind: "overflow" },
  ],
  ["OpenRouter, a failure upstream", viaOpenRouter(502, { message: "GPU lost" }), { kind: "server" }, "GPU lost"],
  [
    "OpenRouter, a failure in mid-answer",
    choice({ finish_reason: "error", message: { content: '{"sum":2}' }, error: { code: 502, message: "dropped" } }),
    { kind: "server" },
    "dropped",
  ],
  ["OpenRouter, a failure with no cause", choice({ finish_reason: "error" }), { kind: "server" }],
  [
    "Azure, its content filter",
    refusal(400, { code: "content_filter", message: "no" }),
    { stopsRun: false },
    "content filter",
  ],
  ["Azure, a firewall", refusal(403, { message: "Denied by Firewall rules" }), { kind: "auth" }, "Firewall"],
  ["Azure, no deployment", refusal(404, { code: "DeploymentNotFound" }), { kind: "unknown_model" }],
  [
    "Mistral, a bad model",
    { status: 400, body: { object: "error", message: "Invalid model: x" } },
    { kind: "unknown_model" },
  ],
  [
    "Mistral, a bad field",
    { status: 422, body: { detail: [{ msg: "Odd role", input: "private" }] } },
    { kind: "rejected" },
    "Odd role",
  ],
  ["Mistral, a full context", choice({ finish_reason: "model_length", message: {} }), { kind: "overflow" }],
  ["Ollama, overflow", refusal(400, "the prompt is longer than the context length"), { kind: "overflow" }],
  [
    "Bedrock, overflow",
    { status: 400, body: { message: "Input is too long for requested model." } },
    { kind: "overflow" },
  ],
  [
    "a gateway's page",
    { status: 502, body: "<html><title>Bad Gateway</title>private" },
    { kind: "server" },
    "Bad Gateway",
  ],
])("%s is told for what it is", async (_, reply, expected, cause = "") => {
  const { failure, model } = await setUp(() => reply);
  const error = await failure();
  expect(error).toMatchObject({ ...expected, message: expect.stringContaining(cause) });
  expect(error.message).not.toContain("private");
  expect(model.requests).toHaveLength(1);
});

test.each([
  ["my-deployment", "max_tokens", "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead."],
  ["gpt-5-alias", "max_completion_tokens", "Unrecognized request argument supplied: max_completion_tokens"],
])("Azure's %s says once that it takes no %s, and its query is kept", async (name, field, message) => {
  const { open, model } = await setUp(
    ({ body }) => (field in body ? refusal(400, { message }) : SUM),
    `name = "${name}"`,
    (url) => ({ OPENAI_BASE_URL: `${url}/chat/completions?api-version=2025-01-01` }),
  );
  for (const input of ["a", "b"]) expect(await open().ask({ ...QUESTION, input })).toEqual(SUM);
  expect(model.requests.map(({ url }) => url)).toEqual(Array(3).fill("/v1/chat/completions?api-version=2025-01-01"));
  expect(model.requests[2].headers["api-key"]).toBe(KEY);
});

test.each([
  "max_tokens is too large: 16000. This model supports at most 8192 completion tokens.",
  "max_tokens: 16000 > 8192, which is the maximum for claude-3-5-haiku-20241022",
  "maxOutputTokens is 16000, but the range is from 1 (inclusive) to 8193 (exclusive)",
])("a cap is lowered to what the model takes: %s", async (message) => {
  const { open, model } = await setUp(
    ({ body }) => (body.max_tokens > 8192 ? refusal(400, { message }) : SUM),
    'name = "m"',
  );
  await open().ask(QUESTION);
  expect(model.requests.map(({ body }) => body.max_tokens)).toEqual([16_000, 8192]);
});

test("a complaint that no change satisfies is reported", async () => {
  const { failure, model } = await setUp(() => refusal(400, { message: "max_tokens is odd" }));
  expect([(await failure()).kind, model.requests.length]).toEqual(["rejected", 2]);
});

test("Mistral's parts are joined, without its thoughts", async () => {
  const content = [
    { type: "thinking", thinking: [{ text: "{" }] },
    { type: "text", text: '{"sum"' },
    { type: "text", text: ":2}" },
  ];
  const { open } = await setUp(() => choice({ finish_reason: "stop", message: { content } }));
  expect(await open().ask(QUESTION)).toEqual(SUM);
});

const starve =
  (need) =>
  ({ body: { max_completion_tokens: cap } }) =>
    cap >= need ? SUM : { content: "", finish_reason: "length", usage: { prompt_tokens: 9, completion_tokens: cap } };

test("an answer that reasoning starved gets a higher cap, once", async () => {
  const mended = await setUp(starve(30_000));
  expect((await mended.failure()).retryable).toBe(true);
  expect(await mended.open().ask(QUESTION)).toEqual(SUM);
  const hopeless = await setUp(starve(Infinity));
  await hopeless.failure();
  expect(await hopeless.failure()).toMatchObject({
    retryable: false,
    stopsRun: false,
    message: expect.stringContaining("reasoning_effort"),
  });
  expect(hopeless.model.requests.map(({ body }) => body.max_completion_tokens)).toEqual([16_000, 64_000]);
});

test("an answer that runs on is paid for twice at most", async () => {
  const { failure } = await setUp(() => ({ content: '{"sum": 2222', finish_reason: "length" }));
  expect([(await failure()).retryable, (await failure()).retryable]).toEqual([true, false]);
});

test("Ollama gets max_tokens, also with a reasoning effort", async () => {
  const { open, model } = await setUp(() => SUM, 'name = "gpt-oss:20b"\nreasoning_effort = "low"');
  await open().ask(QUESTION);
  expect(model.requests[0].body.max_tokens).toBe(16_000);
});

test("Ollama's cut is seen at any context size, and a thrifty tokenizer is not taken for one", async () => {
  const counting = (prompt_tokens) => setUp(() => ({ content: '{"sum":2}', usage: { prompt_tokens } }));
  const code = fs
    .readFileSync(new URL(import.meta.url), "utf8")
    .repeat(9)
    .slice(0, 42_000);
  expect((await (await counting(5002)).failure({ ...QUESTION, input: code })).kind).toBe("overflow");
  const russian = "Вода закипает быстро ".repeat(1000);
  expect(await (await counting(4096)).open().ask({ ...QUESTION, input: russian })).toEqual(SUM);
});

test("a call goes through the proxy", async () => {
  const { open, model, workspace } = await setUp(() => SUM);
  const proxy = await startProxy(new URL(model.url).port);
  Object.assign(workspace.env, { OPENAI_BASE_URL: "http://model.test/v1", HTTP_PROXY: proxy.url });
  expect(await open().ask(QUESTION)).toEqual(SUM);
  expect(proxy.seen).toMatchObject([{ target: "http://model.test/v1/chat/completions" }]);
});

test("a body that stalls is a timeout", async () => {
  const { url } = await serve((_, response) =>
    response.writeHead(200, { "content-type": "application/json" }).write("{"),
  );
  const { failure } = await setUp(undefined, "timeout_minutes = 0.005", () => ({ OPENAI_BASE_URL: url }));
  expect((await failure()).kind).toBe("timeout");
});
