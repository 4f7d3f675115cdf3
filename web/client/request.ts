/** A request that the device refused. With status 0 and the code "unreachable", it did not answer. */
export class DeviceError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    /** The value at fault, such as "heating/hc2/target"; empty when there is none. */
    readonly path = "",
  ) {
    super(message);
  }
}

export interface RequestOptions {
  /** A Blob is sent as it is, and anything else as JSON. */
  body?: unknown;
  /** Makes a write fail with 412 when the settings are no longer those of this tag. */
  etag?: string;
  signal?: AbortSignal;
  token?: string;
}

export type ReadOptions = Pick<RequestOptions, "signal">;
export type WriteOptions = Pick<RequestOptions, "signal" | "etag">;

const ATTEMPTS = 5;
const TIMEOUT_MS = 15_000;

async function attempt(
  url: string,
  method: string,
  { body, etag, signal, token }: RequestOptions,
): Promise<[Response, string]> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, TIMEOUT_MS);
  signal?.addEventListener("abort", abort);
  try {
    signal?.throwIfAborted();
    const isBytes = body instanceof Blob;
    const headers = {
      ...(body !== undefined && !isBytes && { "Content-Type": "application/json" }),
      ...(etag && { "If-Match": etag }),
      ...(token && { Authorization: `Bearer ${token}` }),
    };
    const response = await fetch(url, {
      method,
      headers,
      body: isBytes ? body : JSON.stringify(body),
      signal: stop.signal,
    });
    return [response, await response.text()];
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The error for an answer that is no success. Status 0 is no answer at all. */
export function failureOf(status: number, text = ""): DeviceError {
  if (!status) return new DeviceError(0, "unreachable", "the device does not answer");
  const {
    code = "failed",
    message = `the answer (${status}) is not the API's JSON`,
    path,
  } = (parse(text) ?? {}) as Partial<DeviceError>;
  return new DeviceError(status, code, message, path);
}

/** Ends early on an abort, which the next attempt then throws. */
function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener("abort", end);
  });
}

/** Sends JSON and reads JSON. It waits and tries again while the device says that it is busy. */
export async function send<T>(
  url: string,
  method: string,
  options: RequestOptions = {},
): Promise<{ value: T; etag: string }> {
  for (let tried = 1; ; tried++) {
    const answer = await attempt(url, method, options).catch(() => options.signal?.throwIfAborted());
    // The device cuts a long reply when a save overtakes it. Only a read is safe to repeat.
    if (!answer && method === "GET" && tried === 1) continue;
    if (!answer) throw failureOf(0);
    const [{ ok, status, headers }, text] = answer;
    const value = parse(text);
    if (ok && (value !== undefined || !text)) return { value: value as T, etag: headers.get("ETag") ?? "" };

    const wait = Number(headers.get("Retry-After"));
    if (status !== 503 || !wait || tried === ATTEMPTS) throw failureOf(status, text);
    // The spread keeps clients that were refused together from returning together.
    await pause(wait * (1000 + Math.random() * 250), options.signal);
  }
}
