import { setMaxListeners } from "node:events";
import { Client, Connection, isGrpcServiceError } from "@temporalio/client";
import { AuditError, messageOf } from "../common/errors.js";
import type { Endpoint } from "./target.js";

const GRPC = { invalid: 3, notFound: 5, denied: 7, unauthenticated: 16 };
/** Cancelled, unknown, deadline exceeded, resource exhausted, aborted, internal, unavailable. */
const TRANSIENT = [1, 2, 4, 8, 10, 13, 14];
const CALL_LIMIT_MS = 20_000;

/** Connects at its first call. */
export function clientFor({ connection: { proxy, ...options }, namespace }: Endpoint): Client {
  const connection = Connection.lazy({
    ...options,
    // The session retries, because it can also restart the server. gRPC's own pause would grow to two minutes.
    interceptors: [],
    channelArgs: { "grpc.max_reconnect_backoff_ms": 1000, "grpc.enable_http_proxy": proxy ? 1 : 0 },
  });
  return new Client({ connection, namespace });
}

/** Says at once what is wrong with a server that the user named. */
export async function checkAccess(client: Client, { connection: options, namespace }: Endpoint): Promise<void> {
  try {
    await within(client, () => client.workflowService.describeNamespace({ namespace }));
  } catch (error) {
    const server = `The Temporal server at ${options.address}`;
    const code = grpcCode(error);
    if (code === GRPC.notFound) {
      throw new AuditError(`${server} has no namespace "${namespace}". Create it, or correct TEMPORAL_NAMESPACE.`);
    }
    if (code === GRPC.denied || code === GRPC.unauthenticated) {
      throw new AuditError(
        `${server} refused access to "${namespace}". Check TEMPORAL_API_KEY and TEMPORAL_NAMESPACE.`,
      );
    }
    throw new AuditError(
      `${server} cannot be reached ${options.tls ? "over" : "without"} TLS (${isGrpcServiceError(error) ? error.details.replace(/\.? Resolution note.*/, "") : messageOf(error)}). ` +
        "Start it, correct TEMPORAL_ADDRESS or TEMPORAL_TLS, or unset the address to use the embedded server.",
    );
  }
}

/** Without a deadline, a call to a server that has gone silent never ends. */
export async function within<Result>(
  client: Client,
  call: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  signal?.throwIfAborted();
  // The SDK never removes its listeners, so it gets a signal that lasts for this call only.
  const own = new AbortController();
  setMaxListeners(0, own.signal);
  const abort = (): void => own.abort();
  signal?.addEventListener("abort", abort);
  try {
    return await client.withDeadline(Date.now() + CALL_LIMIT_MS, () => client.withAbortSignal(own.signal, call));
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

/** Whether the server was away or busy, so that the same call may work later. */
export function isTransient(error: unknown): boolean {
  return TRANSIENT.includes(grpcCode(error) ?? 0);
}

export function isInvalidArgument(error: unknown): boolean {
  // The SDK turns this code into a TypeError for schedules.
  return grpcCode(error) === GRPC.invalid || error instanceof TypeError;
}

function grpcCode(error: unknown): number | undefined {
  if (isGrpcServiceError(error)) return error.code;
  return error instanceof Error ? grpcCode(error.cause) : undefined;
}
