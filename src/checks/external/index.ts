import path from "node:path";
import { z } from "zod";
import { KnownError } from "../../common/errors.js";
import { digest } from "../../common/hash.js";
import { readStored, writeStored } from "../../workspace/store.js";
import { userCacheFolder } from "../../workspace/user-cache.js";
import type { Context } from "../rule.js";
import { Prober, type Verdict } from "./probe.js";

/** By hash of the URL, which may hold a token: when it last worked. Failures are never kept. */
const cacheSchema = z.object({ alive: z.record(z.string(), z.number()) });

export async function probeAll(
  urls: string[],
  { config, cacheFolder, signal }: Context,
): Promise<Map<string, Verdict>> {
  const settings = config.external;
  const file = path.join(cacheFolder ?? userCacheFolder(process.env), "external-links.json");
  const oldest = Date.now() - settings.cache_hours * 3_600_000;
  const stored = unlessBroken(() => readStored(file, cacheSchema))?.alive ?? {};
  const alive = new Map(Object.entries(stored).filter(([, time]) => time > oldest));
  const prober = new Prober(settings, signal);
  const verdicts = await Promise.all(
    urls.map(async (url): Promise<[string, Verdict]> => {
      const key = digest(`${settings.allow_private} ${url}`);
      if (alive.has(key)) return [url, { state: "alive" }];
      const verdict = await prober.probe(url);
      if (verdict.state === "alive") alive.set(key, Date.now());
      return [url, verdict];
    }),
  );
  if (settings.cache_hours > 0) unlessBroken(() => writeStored(file, { alive: Object.fromEntries(alive) }));
  // With every working link in the cache, one of them shows whether we are online.
  const working = verdicts.find(([, { state }]) => state === "alive");
  if (working && !prober.hasHeard && verdicts.some(([, { state }]) => state === "dead")) await prober.probe(working[0]);
  const offline: Verdict = { state: "unknown", why: "no host can be reached" };
  return new Map(
    verdicts.map(([url, verdict]) => [url, verdict.state === "dead" && !prober.hasHeard ? offline : verdict]),
  );
}

/** A cache that is damaged or cannot be written costs requests, and nothing else. */
function unlessBroken<Value>(use: () => Value): Value | undefined {
  try {
    return use();
  } catch (error) {
    if (error instanceof KnownError) return undefined;
    throw error;
  }
}
