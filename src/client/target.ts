import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import type { ClientConnectConfig } from "@temporalio/envconfig";
import { loadClientConnectConfig } from "@temporalio/envconfig";
import type { ProxyConfig } from "@temporalio/worker";
import { z } from "zod";
import { messageOf, UsageError } from "../common/errors.js";
import { digest } from "../common/hash.js";
import { proxyFor } from "../common/proxy.js";
import { inodeOf, makeHome } from "../embedded/home.js";
import { temporalSettings } from "../embedded/settings.js";
import { withLock } from "../workspace/lock.js";
import { readStored, writeStored } from "../workspace/store.js";
import type { Environment, Workspace } from "../workspace/workspace.js";

export interface Endpoint {
  connection: ClientConnectConfig["connectionOptions"] & { address: string; proxy?: ProxyConfig };
  namespace: string;
}

const CLI_NAMES = {
  TEMPORAL_TLS_CERT: "TEMPORAL_TLS_CLIENT_CERT_PATH",
  TEMPORAL_TLS_CERT_DATA: "TEMPORAL_TLS_CLIENT_CERT_DATA",
  TEMPORAL_TLS_KEY: "TEMPORAL_TLS_CLIENT_KEY_PATH",
  TEMPORAL_TLS_KEY_DATA: "TEMPORAL_TLS_CLIENT_KEY_DATA",
  TEMPORAL_TLS_CA: "TEMPORAL_TLS_SERVER_CA_CERT_PATH",
  TEMPORAL_TLS_CA_DATA: "TEMPORAL_TLS_SERVER_CA_CERT_DATA",
};

/** The server that Temporal's own variables or profile name. Undefined means the embedded one. */
export function configuredServer({ env }: Workspace): Endpoint | undefined {
  let config: ClientConnectConfig;
  try {
    config = loadSettings(withCliNames(env));
  } catch (error) {
    // Later lines of a TOML error quote the file, which may hold a key.
    const [why] = messageOf(error).split("\n");
    throw new UsageError(`Cannot read the Temporal settings (${why}). Check the TEMPORAL_* variables and the profile.`);
  }
  const { connectionOptions, namespace = "default" } = config;
  const { address } = connectionOptions;
  if (!address) {
    if (!env.TEMPORAL_PROFILE) return undefined;
    throw new UsageError(
      `The Temporal profile "${env.TEMPORAL_PROFILE}" has no address. Add one, or set TEMPORAL_ADDRESS.`,
    );
  }
  if (!/^([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?$/i.test(address)) {
    throw new UsageError("The Temporal address must be HOST:PORT, such as localhost:7233. Check TEMPORAL_ADDRESS.");
  }
  // The transport would refuse such a header with an error that quotes it.
  if (/[^\x21-\x7e]/.test(connectionOptions.apiKey ?? "")) {
    throw new UsageError("The Temporal API key holds a space or a character that no key has. Copy it again.");
  }
  return { connection: { ...connectionOptions, address, proxy: proxyTo(address) }, namespace };
}

/** The client's transport reads only these variables by itself. The worker's reads none, and is told the same. */
function proxyTo(address: string): ProxyConfig | undefined {
  const { grpc_proxy, https_proxy, http_proxy, no_grpc_proxy, no_proxy, NO_PROXY } = process.env;
  const env = { https_proxy: grpc_proxy || https_proxy || http_proxy, no_proxy: no_grpc_proxy || no_proxy, NO_PROXY };
  const url = URL.parse(`https://${address}`);
  const proxy = url && proxyFor(url, env);
  if (!proxy) return undefined;
  const basicAuth = { username: unescapeUrl(proxy.username), password: unescapeUrl(proxy.password) };
  const targetHost = `${proxy.hostname}:${proxy.port || 80}`;
  return { type: "http-connect", targetHost, basicAuth: proxy.username ? basicAuth : undefined };
}

/** The Temporal CLI reads a client certificate from names that the library does not know. */
function withCliNames(env: Environment): Record<string, string> {
  const aliases = Object.entries(CLI_NAMES).flatMap(([cli, library]) => (env[cli] ? [[library, env[cli]]] : []));
  return { ...Object.fromEntries(aliases), ...env };
}

function loadSettings(overrideEnvVars: Record<string, string>): ClientConnectConfig {
  try {
    return loadClientConnectConfig({ overrideEnvVars });
  } catch (error) {
    // The library trips over a file that holds no profile at all.
    if (error instanceof TypeError) return loadClientConnectConfig({ overrideEnvVars, disableFile: true });
    throw error;
  }
}

const identitySchema = z.object({ name: z.string(), seed: z.string() });

/** `folderId` is the same wherever the workspace is moved or mounted, and different in a copy of it. */
export async function identify(
  workspace: Workspace,
  isEmbedded: boolean,
): Promise<{ taskQueue: string; folderId: string }> {
  const home = makeHome(workspace);
  const file = path.join(home, "workspace.json");
  if (!fs.existsSync(file)) {
    const name = path
      .basename(workspace.root)
      .replace(/[^\w.-]+/g, "-")
      .slice(0, 40);
    await withLock(workspace, "temporal", () => fs.existsSync(file) || writeStored(file, { name, seed: randomUUID() }));
  }
  const identity = readStored(
    file,
    identitySchema,
    'Delete it, then run "docs-audit schedule set" if you use a schedule.',
  );
  const folderId = digest(`${identity?.seed} ${inodeOf(home)}`, 8);
  // The embedded server serves one workspace, and its database goes along with a copy or a restored backup.
  const derived = isEmbedded ? "docs-audit" : `docs-audit-${identity?.name}-${folderId}`;
  return { taskQueue: temporalSettings(workspace).task_queue ?? derived, folderId };
}
