import { BlockList, isIP } from "node:net";
import { UsageError } from "./errors.js";

/** A proxy would reach its own loopback, not ours. */
const NEVER_PROXIED = "localhost 127.0.0.0/8 ::1 0.0.0.0";

/** The proxy that `http_proxy`, `https_proxy` and `no_proxy` choose for `url`, read as curl and git read them. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const lower = url.protocol === "https:" ? "https_proxy" : "http_proxy";
  const variable = env[lower] ? lower : lower.toUpperCase();
  const value = env[variable]?.trim();
  const exempt = `${NEVER_PROXIED} ${env.no_proxy || env.NO_PROXY || ""}`.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (!value || exempt.some((entry) => covers(entry, url))) return undefined;
  const proxy = URL.parse(value.includes("://") ? value : `http://${value}`);
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy;
  throw new UsageError(
    `${variable} must be an http or https URL, such as http://proxy:3128. Correct it, or add ${url.hostname} to no_proxy.`,
  );
}

/** An entry is `*`, a domain with its subdomains, an address or a range, and may end in a port. */
function covers(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && port !== (url.port || (url.protocol === "https:" ? "443" : "80"))) return false;
  const bare = (text: string): string => text.replace(/^(\[|\*?\.)|[\].]$/g, "");
  const host = bare(url.hostname);
  if (!isIP(host)) return `.${host}`.endsWith(`.${bare(name)}`);
  const [family, width] = isIP(host) === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  const [, address = "", bits = width] = /^([^/]*)(?:\/(\d+))?$/.exec(bare(name)) ?? [];
  if (isIP(address) !== isIP(host) || Number(bits) > width) return false;
  const range = new BlockList();
  range.addSubnet(address, Number(bits), family);
  return range.check(host, family);
}
