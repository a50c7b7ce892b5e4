import fs from "node:fs";
import { expect, test } from "vitest";
import { z } from "zod";
import { KEY, QUESTION, refusal, setUp } from "./support.js";

test("a call sends a strict schema and a cap, and records tokens and cost", async () => {
  const usage = { prompt_tokens: 1000, completion_tokens: 100, prompt_tokens_details: { cached_tokens: 400 } };
  const { model, open } = await setUp(
    () => ({ content: '{"sum":2}', usage }),
    "input_price = 2\ncached_input_price = 0.5\noutput_price = 10",
  );
  const conversation = open();
  expect(await conversation.ask(QUESTION)).toEqual({ sum: 2 });
  expect(conversation.usage).toEqual({
    calls: 1,
    input_tokens: 1000,
    cached_tokens: 400,
    output_tokens: 100,
    cost: 0.0024,
  });
  const [{ body, headers }] = model.requests;
  expect(headers.authorization).toBe(`Bearer ${KEY}`);
  expect(Object.keys(body).sort()).toEqual(["max_completion_tokens", "messages", "model", "response_format"]);
  expect(body.response_format.json_schema).toMatchObject({
    strict: true,
    schema: { required: ["sum"], additionalProperties: false },
  });
});

test("a local model gets max_tokens", async () => {
  const { model, open } = await setUp(() => ({ sum: 2 }), 'name = "llama3"');
  await open().ask(QUESTION);
  expect(model.requests[0].body.max_tokens).toBe(16_000);
});

test("a question is paid for once, however many ask it and when", async () => {
  const { model, open } = await setUp(() => ({ sum: 2 }));
  await Promise.all([open().ask(QUESTION), open().ask(QUESTION)]);
  expect(await open().ask(QUESTION)).toEqual({ sum: 2 });
  expect(model.requests).toHaveLength(1);
});

test.each([
  ["auth", refusal(401, { message: `Incorrect API key: ${KEY}` }), /Set OPENAI_API_KEY/],
  ["unknown_model", refusal(404, { code: "model_not_found", message: "no" }), /DOCS_AUDIT_OPENAI_MODEL/],
  ["quota", refusal(429, { type: "insufficient_quota", message: "no" }), /Add credit/],
  ["quota", refusal(429, { code: "project_spend_limit_exceeded", message: "no" }), /Add credit/],
  ["quota", refusal(402, { message: "no" }), /Add credit/],
  ["overflow", refusal(400, { code: "context_length_exceeded", message: "no" }), /more context/],
  ["overflow", refusal(400, { code: 400, type: "exceed_context_size_error", message: "no" }), /more context/],
  ["overflow", refusal(429, { message: "Request too large for this model" }), /more context/],
  ["rejected", refusal(400, { message: `Odd header ${KEY}` }), /Odd header/],
])("%s is final and names its remedy", async (kind, reply, remedy) => {
  const { failure, model } = await setUp(() => reply);
  const error = await failure();
  expect(error).toMatchObject({ kind, retryable: false, message: expect.stringMatching(remedy) });
  expect(error.message).not.toContain(KEY);
  expect(model.requests).toHaveLength(1);
});

test.each([
  ["rate_limit", refusal(429, { message: "slow" }, { "retry-after": "7" }), 7000],
  ["rate_limit", refusal(429, { message: "slow" }, { "retry-after-ms": "250", "retry-after": "7" }), 250],
  ["server", refusal(503, { message: "busy" }, { "retry-after": "Wed, 01 Jan 2020 00:00:00 GMT" }), 0],
  ["server", refusal(500, { message: "oops" }), undefined],
  ["server", refusal(200, { code: 502, message: "upstream" }), undefined],
  ["malformed", { status: 200, headers: { "content-type": "text/html" }, body: "<html>Sign in</html>" }, undefined],
  ["malformed", { status: 200, body: '{"choices": [' }, undefined],
  ["malformed", { content: "Two, I think." }, undefined],
  ["malformed", { content: '{"sum": "two"}' }, undefined],
  ["malformed", { content: '{"sum":', finish_reason: "length" }, undefined],
  ["malformed", { content: "", finish_reason: "content_filter" }, undefined],
])("%s may be tried again, but not by the SDK", async (kind, reply, retryAfterMs) => {
  const { failure, model } = await setUp(() => reply);
  expect(await failure()).toMatchObject({ kind, retryable: true, retryAfterMs });
  expect(model.requests).toHaveLength(1);
});

test("asking again says what was wrong, and both calls are counted", async () => {
  const replies = [{ content: "{", finish_reason: "length" }, { sum: 2 }];
  const { model, open, failure } = await setUp(() => replies.shift());
  await failure();
  const retry = open();
  await retry.ask(QUESTION);
  const [first, second] = model.requests;
  expect(second.body.messages.slice(0, 2)).toEqual(first.body.messages);
  expect(second.replies).toEqual([expect.stringContaining("Your last answer was cut off")]);
  expect(retry.usage.calls).toBe(2);
});

test.each([
  { content: '<think>{hm}</think>\n```json\n{"sum": 2}\n```' },
  { content: '{"sum": 2}      \n\n\n', finish_reason: "length" },
])("an answer is taken from what surrounds it: %j", async (reply) => {
  const { open } = await setUp(() => reply);
  expect(await open().ask(QUESTION)).toEqual({ sum: 2 });
});

test("a server that takes no schema is asked without one", async () => {
  const { open } = await setUp(({ body }) =>
    body.response_format ? refusal(400, { message: "response_format is unavailable" }) : { sum: 2 },
  );
  expect(await open().ask(QUESTION)).toEqual({ sum: 2 });
});

test("a prompt that the server silently cut is an overflow", async () => {
  const { failure } = await setUp(() => ({
    content: '{"sum":2}',
    usage: { prompt_tokens: 4096, completion_tokens: 5 },
  }));
  expect(await failure({ ...QUESTION, input: "word ".repeat(10_000) })).toMatchObject({
    kind: "overflow",
    message: expect.stringContaining("OLLAMA_CONTEXT_LENGTH"),
  });
});

test("an answer that runs into the end of the context is an overflow", async () => {
  const usage = { prompt_tokens: 2368, completion_tokens: 704 };
  const { failure } = await setUp(() => ({ content: '{"sum":', finish_reason: "length", usage }));
  expect((await failure()).kind).toBe("overflow");
});

test("a server that hangs or is gone is told apart", async () => {
  const { failure, model, workspace } = await setUp(() => new Promise(() => {}), "timeout_minutes = 0.005");
  expect((await failure()).kind).toBe("timeout");
  await model.close();
  workspace.config.model.timeout_minutes = 1;
  expect(await failure()).toMatchObject({ kind: "unreachable", message: expect.stringContaining("ECONNREFUSED") });
  expect(fs.existsSync(workspace.paths.answers)).toBe(false);
});

test("calls at once never pass the budget, even when each uses all that it may", async () => {
  let spent = 0;
  const { open, model } = await setUp(({ body, bytes }) => {
    const usage = { prompt_tokens: Math.ceil(bytes / 3), completion_tokens: body.max_completion_tokens };
    spent += usage.prompt_tokens + usage.completion_tokens;
    return { content: '{"sum":2}', usage };
  }, "max_tokens_per_run = 20000\nmax_answer_tokens = 3000");
  const asked = Array.from({ length: 10 }, (_, n) => open(`s${n}`).ask({ ...QUESTION, input: `${n} `.repeat(2000) }));
  const refused = (await Promise.allSettled(asked)).filter(({ reason }) => reason?.name === "BudgetSpent");
  expect(spent).toBeLessThanOrEqual(20_000);
  expect([model.requests.length, refused.length]).toEqual([4, 6]);
});

test("earlier rounds follow the input in turn, and each round is a question of its own", async () => {
  const { model, open } = await setUp(({ replies }) => ({ sum: 2 + replies.length }));
  const later = { ...QUESTION, followUps: [{ answer: '{"sum":2}', reply: "Add 1." }] };
  expect([await open().ask(QUESTION), await open().ask(later), await open().ask(later)]).toEqual([
    { sum: 2 },
    { sum: 3 },
    { sum: 3 },
  ]);
  expect(model.requests).toHaveLength(2);
  expect(model.requests[1].body.messages).toEqual([
    ...model.requests[0].body.messages,
    { role: "assistant", content: '{"sum":2}' },
    { role: "user", content: "Add 1." },
  ]);
});

test("the schema that is sent is plain, whatever its properties are called", async () => {
  const answer = { pattern: ["ab"], maximum: 1 };
  const { model, open } = await setUp(() => answer);
  const schema = z.object({ pattern: z.array(z.string().regex(/a/).max(9)).max(3), maximum: z.int().default(1) });
  expect(await open().ask({ ...QUESTION, schema })).toEqual(answer);
  expect(model.requests[0].body.response_format.json_schema.schema.properties).toEqual({
    pattern: { type: "array", items: { type: "string" } },
    maximum: { type: "integer" },
  });
});
