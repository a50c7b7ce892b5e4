/** Lets concurrent callers share one piece of work. A failure is forgotten, so that a retry starts afresh. */
export function shared<Key, Value>(
  work: Map<Key, Promise<Value>>,
  key: Key,
  start: () => Promise<Value>,
): Promise<Value> {
  let promise = work.get(key);
  if (!promise) {
    promise = start();
    work.set(key, promise);
    promise.catch(() => work.delete(key));
  }
  return promise;
}

/** Stops waiting when `signal` aborts. The work goes on for those who share it. */
export function abortable<Value>(work: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** Computes its value on first use, and only then. */
export function lazy<Value>(compute: () => Value): () => Value {
  let done: { value: Value } | undefined;
  return () => {
    done ??= { value: compute() };
    return done.value;
  };
}
