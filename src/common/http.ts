import type { LookupFunction } from "node:net";
import { unescape as unescapeUrl } from "node:querystring";
import type { Dispatcher, RequestInit, Response } from "undici";
import { codeOf, KnownError, messageOf } from "./errors.js";
import { proxyFor } from "./proxy.js";

export type { Response };

export interface HttpOptions extends Omit<RequestInit, "dispatcher"> {
  /** Where the proxy variables are read. */
  env: NodeJS.ProcessEnv;
  /** How long the server may say nothing. Without it, only `signal` ends the wait. */
  silenceMs?: number;
  /** May refuse a host, by an error that is not the system's. It is also asked about a host that a proxy resolves. */
  lookup?: LookupFunction;
}

/** No answer came. The message is a few words, and holds neither the URL nor a password. */
export class NetworkError extends Error {
  override readonly name = "NetworkError";
  /** The system's code, such as ENOTFOUND. Absent behind a proxy, where it says nothing about the host. */
  readonly code: string | undefined;

  constructor(cause: unknown, proxy: URL | undefined) {
    const refusal = /^Proxy .*\((\d+)\)/.exec(messageOf(cause))?.[1];
    const code = codeOf(cause)?.replace(/^UND_ERR_(SOCKET|DESTROYED)$/, "ECONNRESET");
    const why = refusal ? `status ${refusal}` : (code ?? messageOf(cause));
    const remedy = /CERT|SIGNATURE/.test(why) ? "; NODE_EXTRA_CA_CERTS can name a certificate to trust" : "";
    super(`${why}${proxy ? ` at the proxy ${proxy.host}` : ""}${remedy}`, { cause });
    this.code = proxy ? undefined : code;
  }
}

/**
 * `fetch`, through the user's proxy, on a connection of its own. Every request that leaves the process goes this way.
 * Read or cancel the body. Throws `NetworkError`, the signal's reason, or `UsageError` for a bad proxy variable.
 */
export async function httpFetch(
  url: string | URL,
  { env, silenceMs = 0, lookup, ...init }: HttpOptions,
): Promise<Response> {
  const { Agent, fetch, Pool, ProxyAgent } = await import("undici");
  let proxy = proxyFor(new URL(url), env);
  // Asked for each host, since a redirect may lead to one that takes another route.
  const factory = (origin: string | URL): Dispatcher => {
    proxy = proxyFor(new URL(origin), env);
    if (!proxy) return new Pool(origin, { connect: lookup && { lookup } });
    // Most proxies open tunnels to port 443 only, so plain HTTP is handed over as it is.
    return new ProxyAgent({ uri: proxy.origin, token: basicAuthorization(proxy), proxyTunnel: false, clientFactory });
  };
  // undici would call a proxy that hangs up again and again, without a pause.
  const clientFactory = (origin: URL, options: object): Dispatcher =>
    new Pool(origin, options).on("disconnect", (_origin, _targets, error) => {
      if (error.code === "UND_ERR_SOCKET") agent.destroy(() => {});
    });
  const agent = new Agent({ factory });
  // Left alone, fetch gives up after five minutes, and a reasoning model may take longer.
  const limits = { headersTimeout: silenceMs, bodyTimeout: silenceMs };
  const dispatcher = agent.compose((next) => (options, handler) => next({ ...options, ...limits }, handler));
  try {
    if (proxy && lookup) await vet(new URL(url).hostname, lookup);
    const response = await fetch(url, { ...init, dispatcher });
    // Takes effect when the body has ended.
    agent.close(() => {});
    return response;
  } catch (error) {
    await agent.destroy();
    init.signal?.throwIfAborted();
    const cause = rootCause(error);
    throw cause instanceof KnownError ? cause : new NetworkError(cause, proxy);
  }
}

/** The header for the user and password in `url`, which `fetch` refuses to take from there. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(unescapeUrl(`${username}:${password}`)).toString("base64")}`;
}

/** How long a server asks to be left alone. */
export function retryAfterMs(headers: Pick<Headers, "get"> | undefined): number | undefined {
  const after = headers?.get("retry-after") ?? "";
  const readings = [
    Number.parseFloat(headers?.get("retry-after-ms") ?? ""),
    after ? Number(after) * 1000 : Number.NaN,
    Date.parse(after) - Date.now(),
  ];
  const wait = readings.find(Number.isFinite);
  return wait === undefined ? undefined : Math.max(wait, 0);
}

/** `fetch` says only "fetch failed" or "terminated". */
export function rootCause(error: unknown): unknown {
  return error instanceof Error && error.cause ? rootCause(error.cause) : error;
}

function vet(host: string, lookup: LookupFunction): Promise<void> {
  return new Promise((resolve, reject) => {
    lookup(host, { all: true }, (error) => (error && !error.syscall ? reject(error) : resolve()));
  });
}
