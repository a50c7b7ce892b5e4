import { once } from "node:events";
import http from "node:http";
import { onTestFinished } from "vitest";
import { git } from "../support/files.js";

const BOT = { login: "github-actions[bot]" };

/** GitHub's API for pull request 7 of acme/app, from `refs/pull/7/head` into `main` of the repository at `root`. */
export async function startGithub(root) {
  const state = { user: undefined, reviews: [], comments: [], requests: [], answer: (_request) => undefined };
  const head = () => git(root, "rev-parse", "refs/pull/7/head");
  const start = () => git(root, "merge-base", "main", head());
  const files = () =>
    git(root, "diff", "--name-only", start(), head())
      .split("\n")
      .map((filename) => ({
        filename,
        patch: git(root, "diff", start(), head(), "--", filename).replace(/^[^@]*/, ""),
      }));
  const isInDiff = ({ path, line }) => {
    const lines = [];
    let at = 0;
    for (const text of files()
      .find(({ filename }) => filename === path)
      ?.patch.split("\n") ?? []) {
      if (text.startsWith("@@")) at = Number(/\+(\d+)/.exec(text)[1]);
      else if (!text.startsWith("-")) lines.push(at++);
    }
    return lines.includes(line);
  };

  function answer({ method, url, body }) {
    const size = Number(url.searchParams.get("per_page") ?? 30);
    const page = (items) => [200, items.slice((Number(url.searchParams.get("page") ?? 1) - 1) * size).slice(0, size)];
    const route = `${method} ${url.pathname.replace("/repos/acme/app", "").replace(/\w+\.\.\.\w+/, "")}`;
    const base = { sha: git(root, "rev-parse", "main") };
    if (route === "GET /pulls/7")
      return [
        200,
        { title: "Tune it", body: "Why.<!-- template -->", user: { login: "author" }, base, head: { sha: head() } },
      ];
    if (route === "GET /user")
      return state.user ? [200, { login: state.user }] : [403, { message: "Resource not accessible by integration" }];
    if (route === "GET /compare/") return [200, { merge_base_commit: { sha: start() } }];
    if (route === "GET /pulls/7/files") return page(files());
    if (route === "GET /pulls/7/reviews") return page(state.reviews);
    if (route === "GET /pulls/7/comments") return page(state.comments);
    if (route !== "POST /pulls/7/reviews") return [404, { message: "Not Found" }];
    if (body.commit_id !== head() || !body.comments.every(isInDiff)) return [422, { message: "Unprocessable Entity" }];
    state.reviews.push({ ...body, user: BOT });
    state.comments.push(...body.comments.map((comment) => ({ ...comment, user: BOT })));
    return [200, { id: state.reviews.length }];
  }

  const server = http.createServer(async (incoming, response) => {
    const text = Buffer.concat(await incoming.toArray()).toString();
    const { method, headers } = incoming;
    const request = { method, headers, url: new URL(incoming.url, "http://github"), body: text && JSON.parse(text) };
    state.requests.push(request);
    const [status, body] = state.answer(request) ?? answer(request);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return Object.assign(state, { url: `http://127.0.0.1:${server.address().port}` });
}
