import type { paths } from "@octokit/openapi-types";
import { z } from "zod";
import { AuditError, UsageError } from "../../common/errors.js";
import { httpFetch, NetworkError } from "../../common/http.js";
import { oneLine } from "../../common/text.js";

const PAGE_SIZE = 100;
const MAX_PAGES = 30;
const SILENCE_MS = 30_000;

/** The operations of GitHub's API description. A route that it lacks, or a body that it forbids, does not compile. */
type Route<Method extends "get" | "post"> = {
  [Path in keyof paths]: paths[Path] extends Record<Method, { responses: unknown }> ? Path : never;
}[keyof paths];
type Json<Holder> = NonNullable<Holder> extends { content: { "application/json": infer Value } } ? Value : never;
type Answer<Path extends Route<"get">> = paths[Path]["get"] extends { responses: { 200: infer Ok } } ? Json<Ok> : never;
type Body<Path extends Route<"post">> = paths[Path] extends { post: { requestBody?: infer Given } }
  ? Json<Given>
  : never;
/** A schema that every answer in the description passes. */
type Reading<Schema extends z.ZodType, Given> = Given extends z.input<Schema> ? Schema : never;

export class GithubError extends AuditError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** The REST API, for one pull request. */
export class Github {
  readonly #url: string;
  readonly #token: string | undefined;

  /** `env` is the process's own: no file of a repository may say where the token goes. */
  constructor(
    private readonly env: NodeJS.ProcessEnv,
    readonly slug: string,
    readonly number: number,
  ) {
    this.#url = (env.GITHUB_API_URL || "https://api.github.com").replace(/\/$/, "");
    this.#token = (env.GITHUB_TOKEN || env.GH_TOKEN)?.trim() || undefined;
    if (!/^https?:\/\/[^@\s]+$/.test(this.#url) || !URL.canParse(this.#url))
      throw new UsageError("GITHUB_API_URL must be a URL, such as https://github.example.com/api/v3.");
    // fetch would refuse such a header with an error that quotes it.
    if (/[^\x21-\x7e]/.test(this.#token ?? ""))
      throw new UsageError("GITHUB_TOKEN holds a space or a character that no token has. Copy it again.");
  }

  get hasToken(): boolean {
    return this.#token !== undefined;
  }

  async get<Path extends Route<"get">, Schema extends z.ZodType>(
    route: Path,
    schema: Schema & Reading<Schema, Answer<Path>>,
    basehead = "",
  ): Promise<z.output<Schema>> {
    return parse(route, schema, await this.#send(route.replace("{basehead}", basehead)));
  }

  async list<Path extends Route<"get">, Schema extends z.ZodType>(
    route: Path,
    schema: Schema & Reading<z.ZodArray<Schema>, Answer<Path>>["element"],
  ): Promise<z.output<Schema>[]> {
    const items: z.output<Schema>[] = [];
    for (let page = 1; page <= MAX_PAGES && items.length === (page - 1) * PAGE_SIZE; page++)
      items.push(
        ...parse(route, z.array(schema as Schema), await this.#send(`${route}?per_page=${PAGE_SIZE}&page=${page}`)),
      );
    return items;
  }

  async post<Path extends Route<"post">>(route: Path, body: Body<Path>): Promise<void> {
    await this.#send(route, JSON.stringify(body));
  }

  async #send(route: string, body?: string): Promise<unknown> {
    const path = route.replace("{owner}/{repo}", this.slug).replace("{pull_number}", String(this.number));
    const headers = {
      accept: "application/vnd.github+json",
      "x-github-api-version": "2022-11-28",
      "user-agent": "docs-audit",
      ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      ...(body && { "content-type": "application/json" }),
    };
    const method = body ? "POST" : "GET";
    const response = await httpFetch(this.#url + path, {
      env: this.env,
      silenceMs: SILENCE_MS,
      method,
      headers,
      body,
    }).catch((error: unknown) => {
      if (!(error instanceof NetworkError)) throw error;
      throw new GithubError(`${this.#url} cannot be reached (${error.message}). Check the network and GITHUB_API_URL.`);
    });
    const answer: unknown = await response.json().catch(() => undefined);
    if (response.ok) return answer;
    const { status } = response;
    const said = oneLine(z.object({ message: z.string() }).safeParse(answer).data?.message ?? "").slice(0, 200);
    const quoted = this.#token ? said.replaceAll(this.#token, "[token]") : said;
    throw new GithubError(
      `GitHub answered ${method} ${path} with ${status} (${quoted}). ${remedyFor(status, said)}`,
      status,
    );
  }
}

function remedyFor(status: number, said: string): string {
  if (status === 429 || /rate limit/i.test(said)) return "Wait, or set GITHUB_TOKEN for a higher limit.";
  if (status === 401) return "Check GITHUB_TOKEN.";
  if (status === 403) return 'The token needs "pull-requests: write"; on a pull_request event from a fork it has not.';
  if (status === 404) return "Check the number, GITHUB_REPOSITORY, and that GITHUB_TOKEN can see the repository.";
  return "Try again later.";
}

function parse<Schema extends z.ZodType>(route: string, schema: Schema, answer: unknown): z.output<Schema> {
  const parsed = schema.safeParse(answer);
  if (parsed.success) return parsed.data;
  throw new GithubError(`The answer to ${route} is not GitHub's. Check GITHUB_API_URL.`);
}
