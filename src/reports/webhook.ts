import path from "node:path";
import { AuditError, messageOf, UsageError } from "../common/errors.js";
import { basicAuthorization, httpFetch, type Response, retryAfterMs } from "../common/http.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Digest } from "./digest.js";
import { slackMessage } from "./slack.js";

const TIME_LIMIT_MS = 30_000;

/** A webhook's URL is its password, so this error never holds it, nor anything that the server said. */
export class WebhookError extends AuditError {
  override readonly name = "WebhookError";

  constructor(
    message: string,
    readonly retryable: boolean,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** Posts the digest if `[notify]` is set and something is new or failed. Says whether it did. */
export async function postDigest(workspace: Workspace, digest: Digest, signal?: AbortSignal): Promise<boolean> {
  const { notify } = workspace.config;
  const isDue = !digest.complete || digest.findings.new + digest.findings.reopened > 0;
  if (notify === undefined || !isDue) return false;
  const webhook = `The webhook in ${notify.url_env}`;
  const { url, headers } = targetOf(workspace.env[notify.url_env], notify.url_env);
  const body = notify.format === "slack" ? slackMessage(digest) : withRelativePaths(digest, workspace.root);
  const deadline = AbortSignal.timeout(TIME_LIMIT_MS);
  let response: Response;
  try {
    response = await httpFetch(url, {
      env: workspace.env,
      method: "POST",
      // A retry can deliver twice; the key lets the receiver tell.
      headers: { ...headers, "content-type": "application/json", "idempotency-key": digest.audit_id },
      body: JSON.stringify(body),
      redirect: "manual",
      signal: signal ? AbortSignal.any([signal, deadline]) : deadline,
    });
    await response.body?.cancel();
  } catch (error) {
    signal?.throwIfAborted();
    const cause = deadline.aborted ? "timed out" : messageOf(error);
    throw new WebhookError(`${webhook} cannot be reached (${cause}).`, !(error instanceof UsageError));
  }
  const { ok, status } = response;
  if (ok) return true;
  if (status === 408 || status === 429 || status >= 500) {
    throw new WebhookError(`${webhook} answered ${status}.`, true, retryAfterMs(response.headers) || undefined);
  }
  const remedy = status < 400 ? "Redirects are not followed: give the final URL." : "Check the URL and notify.format.";
  throw new WebhookError(`${webhook} answered ${status}. ${remedy}`, false);
}

function targetOf(address: string | undefined, variable: string): { url: URL; headers: Record<string, string> } {
  if (address === undefined) {
    throw new WebhookError(
      `${variable} is not set. Put the webhook's URL in it, or remove [notify] from the config.`,
      false,
    );
  }
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol)) {
    throw new WebhookError(`${variable} does not hold an http or https URL.`, false);
  }
  const authorization = basicAuthorization(url);
  Object.assign(url, { username: "", password: "" });
  return { url, headers: authorization ? { authorization } : {} };
}

function withRelativePaths(digest: Digest, root: string): Digest {
  const areas = digest.areas.map((area) => ({ ...area, report: path.relative(root, area.report) }));
  return { ...digest, areas, report: path.relative(root, digest.report) };
}
