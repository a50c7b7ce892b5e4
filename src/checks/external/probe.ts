import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { cached } from "../../common/collections.js";
import { httpFetch, NetworkError } from "../../common/http.js";
import type { ChecksConfig } from "../../workspace/config/checks.js";
import { isPrivateAddress, PrivateAddressError, publicLookup } from "./addresses.js";

const MAX_REDIRECTS = 10;
const MAX_OPEN_REQUESTS = 16;
/** After this many silences in a row, a host is left alone. */
const MAX_TIMEOUTS = 3;

export type Verdict = { state: "alive" } | { state: "dead" | "unknown"; why: string; code?: string };

const PRIVATE: Verdict = { state: "unknown", why: "its address is private (see `--allow-private`)" };

type Answer = { status: number; location: string | undefined } | Verdict;

interface Host {
  turn: ReturnType<typeof pLimit>;
  nextAt: number;
  timeouts: number;
  whyLeft?: string;
}

/** Asks URLs for one run: one request at a time for each host, at its rate. */
export class Prober {
  private readonly hosts = new Map<string, Host>();
  private readonly open = pLimit(MAX_OPEN_REQUESTS);
  /** Whether any server has answered. Until one does, it may be we who are offline. */
  hasHeard = false;

  constructor(
    private readonly settings: ChecksConfig["external"],
    private readonly signal: AbortSignal | undefined,
  ) {}

  async probe(address: string): Promise<Verdict> {
    let url = new URL(address);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      let answer = await this.ask(url, "HEAD");
      // Many servers get HEAD wrong, so only GET can say that a page is gone.
      if ("status" in answer ? answer.status >= 400 : answer.state === "unknown" && answer.code === "ECONNRESET")
        answer = await this.ask(url, "GET");
      if ("state" in answer) return answer;
      const { status, location } = answer;
      if (status === 404 || status === 410) return { state: "dead", why: `the server answers ${status}` };
      if (status >= 400) return { state: "unknown", why: `the server answers ${status}` };
      if (status < 300 || !location) return { state: "alive" };
      if (!URL.canParse(location, url.href) || !/^https?:$/.test(new URL(location, url).protocol))
        return { state: "unknown", why: "it redirects to no web address" };
      url = new URL(location, url);
    }
    // A browser may get through with the cookies that we do not keep.
    return { state: "unknown", why: "it keeps redirecting" };
  }

  private ask(url: URL, method: string): Promise<Answer> {
    if (!this.settings.allow_private && isPrivateAddress(url.hostname)) return Promise.resolve(PRIVATE);
    if (this.settings.skip.some((start) => url.href.startsWith(start)))
      return Promise.resolve({ state: "unknown", why: "the config skips it" });
    const host = cached(this.hosts, url.hostname, (): Host => ({ turn: pLimit(1), nextAt: 0, timeouts: 0 }));
    return host.turn(async (): Promise<Answer> => {
      if (host.whyLeft) return { state: "unknown", why: host.whyLeft };
      await sleep(Math.max(0, host.nextAt - performance.now()), undefined, { signal: this.signal });
      const answer = await this.open(() => {
        host.nextAt = performance.now() + 1000 / this.settings.requests_per_second;
        return this.request(url, method);
      });
      this.signal?.throwIfAborted();
      this.hasHeard ||= "status" in answer;
      host.timeouts = "code" in answer && answer.code === "ABORT_ERR" ? host.timeouts + 1 : 0;
      if (host.timeouts >= MAX_TIMEOUTS) host.whyLeft = "the server does not answer in time";
      if ("status" in answer && answer.status === 429) host.whyLeft = "the server asks for fewer requests (429)";
      return answer;
    });
  }

  private async request(url: URL, method: string): Promise<Answer> {
    const timeout = AbortSignal.timeout(Math.ceil(this.settings.timeout_seconds * 1000));
    try {
      const response = await httpFetch(Object.assign(new URL(url), { username: "", password: "" }), {
        env: process.env,
        method,
        redirect: "manual",
        signal: this.signal ? AbortSignal.any([this.signal, timeout]) : timeout,
        lookup: this.settings.allow_private ? undefined : publicLookup,
        headers: { "user-agent": "docs-audit (link check)", accept: "text/html,*/*" },
      });
      await response.body?.cancel();
      return { status: response.status, location: response.headers.get("location") ?? undefined };
    } catch (error) {
      if (timeout.aborted) return { state: "unknown", why: "the server does not answer in time", code: "ABORT_ERR" };
      if (!(error instanceof NetworkError)) throw error;
      if (error.cause instanceof PrivateAddressError) return PRIVATE;
      if (error.code === "ENOTFOUND") return { state: "dead", why: "its host does not exist", code: error.code };
      return { state: "unknown", why: `the request fails (${error.message})`, code: error.code };
    }
  }
}
