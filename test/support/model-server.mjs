import { once } from "node:events";
import http from "node:http";

export const NO_GAPS = { code_claims: [], doc_claims: [], candidates: [], gaps: [], covered: [] };

/** Finds no gaps, and as a judge lets every gap stand. */
export function quietModel({ kind, input }) {
  if (kind === "gap_verdicts") return { verdicts: input.gaps.map(({ id }) => ({ id, reason: "", verdict: "gap" })) };
  return kind === "probe" ? { ok: true } : NO_GAPS;
}

/** Makes one round of look-ups into what the opening maps and shows, as many as a capable model would, and finds no gaps. */
export function readingModel({ kind, input, replies }) {
  if (kind !== "page_review" || replies.length > 0) return undefined;
  const mapped = (input.map ?? []).flatMap(({ repo, path, symbols = "" }) =>
    [...symbols.matchAll(/(\d+)-(\d+)/g)].map(([, from, to]) => ({
      tool: "read",
      path: `${repo}:${path}`,
      from: +from,
      to: +to,
    })),
  );
  const longest = mapped.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, 10);
  return { lookups: [...longest, { tool: "read", path: input.page.path }] };
}

/** Cites the first unit whose text holds `quote`; undefined when the bundle has none. */
export function gapAt(bundle, quote, fields = {}) {
  const unit = bundle.evidence.flatMap(({ units }) => units).find(({ text }) => text.includes(quote));
  const gap = {
    kind: "constraint",
    names: [],
    quote,
    page_quote: "",
    message: `The page omits ${quote}.`,
    severity: "medium",
  };
  return unit && { ...gap, units: [unit.id], ...fields };
}

/**
 * An OpenAI-compatible server on loopback. `handler` gets `{ kind, input, replies, url, body, headers, bytes, signal }`.
 * `kind` is the question's name, `input` the first user message and `replies` the later ones (none in the first round),
 * each parsed if it is JSON.
 * It returns, perhaps as a promise, one of:
 * an answer; `{ content, finish_reason, usage }` for a completion as it stands; `{ status, headers, body }` for a raw
 * response; or nothing, for what `quietModel` says. `requests` lists every call, with `answered` set once it was.
 */
export async function startModelServer(handler = quietModel) {
  const requests = [];
  const server = http.createServer(async (incoming, response) => {
    const gone = new AbortController();
    response.on("close", () => gone.abort());
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    const raw = Buffer.concat(chunks);
    const body = JSON.parse(raw.toString());
    const [input, ...replies] = body.messages.filter(({ role }) => role === "user").map(({ content }) => read(content));
    const kind = body.response_format?.json_schema.name ?? (input.gaps ? "gap_verdicts" : "page_review");
    const request = {
      kind,
      input,
      replies,
      url: incoming.url,
      body,
      headers: incoming.headers,
      bytes: raw.length,
      signal: gone.signal,
      answered: false,
    };
    requests.push(request);
    const reply = (await handler(request)) ?? quietModel(request);
    const { status, headers, body: sent } = reply.status ? reply : { status: 200, body: completion(reply, raw.length) };
    request.answered = !gone.signal.aborted;
    response.writeHead(status, { "content-type": "application/json", ...headers });
    response.end(typeof sent === "string" ? sent : JSON.stringify(sent ?? {}));
  });
  server.requestTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return { url: `http://127.0.0.1:${server.address().port}/v1`, requests, close };
}

function read(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function completion(reply, requestBytes) {
  const content = reply.content ?? JSON.stringify(reply);
  return {
    choices: [{ index: 0, finish_reason: reply.finish_reason ?? "stop", message: { role: "assistant", content } }],
    usage: reply.usage ?? {
      prompt_tokens: Math.ceil(requestBytes / 4),
      completion_tokens: Math.ceil(content.length / 4),
    },
  };
}
