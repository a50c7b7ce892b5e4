import { setMaxListeners } from "node:events";
import { Client, Connection, isGrpcServiceError } from "@temporalio/client";
import { AuditError, messageOf } from "../common/errors.js";
import type { Endpoint } from "./target.js";

const GRPC = {
  cancelled: 1,
  invalid: 3,
  deadline: 4,
  notFound: 5,
  denied: 7,
  exhausted: 8,
  unavailable: 14,
  unauthenticated: 16,
};
const TRANSIENT = [GRPC.cancelled, GRPC.deadline, GRPC.exhausted, GRPC.unavailable];
const CALL_LIMIT_MS = 20_000;

export async function connect({ connection: options, namespace }: Endpoint): Promise<Client> {
  // The default pause between reconnects grows to two minutes.
  const connection = Connection.lazy({ ...options, channelArgs: { "grpc.max_reconnect_backoff_ms": 1000 } });
  try {
    await connection.ensureConnected();
    await connection.withDeadline(Date.now() + CALL_LIMIT_MS, () =>
      connection.workflowService.describeNamespace({ namespace }),
    );
    return new Client({ connection, namespace });
  } catch (error) {
    await connection.close();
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
      `${server} cannot be reached ${options.tls ? "over" : "without"} TLS (${messageOf(error)}). ` +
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
