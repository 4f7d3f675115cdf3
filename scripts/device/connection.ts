import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import http, { type IncomingHttpHeaders } from "node:http";
import https from "node:https";
import { setTimeout as pause } from "node:timers/promises";
import { failureOf } from "../../web/client/request.ts";
import { codeOf, UserError } from "../system/errors.ts";

const DEFAULT_TIMEOUT_S = 10;
/** The slowest transfer that is waited for: an ESP8266 that erases as it writes, on a poor link. */
const SLOWEST_BYTES_PER_MS = 5;
/** No board has the flash for more. */
export const LARGEST_FILE = 32 * 1024 * 1024;
const ATTEMPTS = 8;
const LONGEST_WAIT_S = 10;

export interface Target {
  origin: string;
  token?: string;
  /** Seconds for an answer, besides the time that its bytes take. */
  timeout?: number;
}

export interface Sending {
  /** Bytes go as they are, and anything else as JSON. */
  body?: unknown;
  etag?: string;
}

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  bytes: Buffer;
}

const FIXES: Record<number, string> = {
  400: "change the value",
  401: "give an administrator's token with --token, the environment variable ESPALIER_TOKEN or the fleet file",
  403: "use an administrator's token, and a name or an address that the device knows as its own",
  404: 'check the path; "espalier device info" lists the modules, and "espalier device call MODULE" their values',
  405: "leave out the value, since this can only be read",
  412: "try again when nobody else is changing the settings",
};

/** What the device said against a request, in its own words. Status 0 is no answer. */
export class Refusal extends UserError {
  constructor(
    readonly status: number,
    readonly code: string,
    readonly reason: string,
    readonly path = "",
    fix = FIXES[status] ?? "remove that cause, and try again",
  ) {
    super(path ? `${path}: ${reason}` : reason, fix);
  }
}

/** A path as part of a URL. Parsers resolve `.` and `..`, which would lead to another route. */
export function encodePath(path: string): string {
  const names = path.split("/");
  if (names.some((name) => name === "." || name === ".."))
    throw new UserError(`the path ${path} has "." or ".." in it`, "write it from the root");
  return names.map(encodeURIComponent).join("/");
}

/** One device's HTTP API. Not `fetch`, which shuns some ports and cannot tell a slow transfer from a dead one. */
export class Connection {
  readonly origin: string;
  private readonly token: string | undefined;
  private readonly timeout: number;
  private addresses: LookupAddress[] | undefined;

  constructor({ origin, token, timeout = DEFAULT_TIMEOUT_S }: Target) {
    if (!/^[!-~]*$/.test(token ?? "")) {
      throw new UserError("the token has a space or another character that no token has", "copy it again");
    }
    this.origin = origin;
    this.token = token;
    this.timeout = timeout;
  }

  /** Gives a successful answer or throws a Refusal. It waits and tries again while the device is busy. */
  async send(method: string, path: string, sending: Sending = {}): Promise<Answer> {
    for (let tried = 1; ; tried++) {
      let answer: Answer;
      try {
        answer = await this.exchange(method, path, sending);
      } catch (error) {
        this.addresses = undefined;
        // The device cuts a long reply when a save overtakes it. Only a read is safe to repeat.
        if (method === "GET" && tried === 1 && codeOf(error) === "ECONNRESET") continue;
        throw this.silence(error);
      }
      if (answer.status >= 200 && answer.status < 300) return answer;
      const wait = Number(answer.headers["retry-after"]);
      if (answer.status !== 503 || !(wait > 0 && wait <= LONGEST_WAIT_S) || tried === ATTEMPTS)
        throw this.refusal(answer);
      await pause(wait * (1000 + Math.random() * 250));
    }
  }

  async json<T>(method: string, path: string, sending?: Sending): Promise<T> {
    return this.parse(await this.send(method, path, sending));
  }

  parse<T>(answer: Answer): T {
    try {
      return JSON.parse(answer.bytes.toString());
    } catch {
      throw this.stranger(answer.status);
    }
  }

  /** Reads `path` until `isDone`, through the silence of a restart. Gives nothing when the time is up. */
  async waitFor<T>(path: string, isDone: (value: T) => boolean, limitMs: number): Promise<T | undefined> {
    for (const deadline = Date.now() + limitMs; Date.now() < deadline; await pause(500)) {
      try {
        const value = await this.json<T>("GET", path);
        if (isDone(value)) return value;
      } catch (error) {
        // 502 and 504 are how a proxy tells of silence.
        if (!(error instanceof Refusal && [0, 502, 503, 504].includes(error.status))) throw error;
      }
    }
    return undefined;
  }

  stranger(status: number): Refusal {
    const reason = `the answer of ${this.origin} (${status}) is not that of Espalier's API`;
    return new Refusal(status, "failed", reason, "", "check the address, and that the firmware has a module");
  }

  private refusal({ status, bytes }: Answer): Refusal {
    const { code, message, path } = failureOf(status, bytes.toString());
    return message === failureOf(status).message ? this.stranger(status) : new Refusal(status, code, message, path);
  }

  private silence(error: unknown): Refusal {
    const code = codeOf(error) ?? "no cause is known";
    const causes: Record<string, string> = {
      ETIMEDOUT: `waited ${this.timeout} s`,
      ENOTFOUND: "the name is not known",
      ECONNREFUSED: "the port is closed",
      ECONNRESET: "the connection was cut",
    };
    const fix = "check the address, and that the device is on the network";
    return new Refusal(0, "unreachable", `${this.origin} does not answer (${causes[code] ?? code})`, "", fix);
  }

  private async exchange(method: string, path: string, { body, etag }: Sending): Promise<Answer> {
    const url = new URL(this.origin + path);
    // Off the clock, and once: look-ups wait in line, so dead names would use up the time of the living.
    this.addresses ??= await lookup(url.hostname.replace(/^\[|\]$/g, ""), { all: true });
    const addresses = this.addresses;
    const isBytes = body instanceof Uint8Array;
    const bytes = isBytes ? body : Buffer.from(JSON.stringify(body) ?? "");
    const request = (url.protocol === "https:" ? https : http).request(url, {
      method,
      agent: false,
      lookup: (_, { all }, done) =>
        all ? done(null, addresses) : done(null, addresses[0]?.address ?? "", addresses[0]?.family),
      headers: {
        ...(body !== undefined && { "Content-Type": isBytes ? "application/octet-stream" : "application/json" }),
        ...(method !== "GET" && { "Content-Length": bytes.length }),
        ...(etag && { "If-Match": etag }),
        ...(this.token && { Authorization: `Bearer ${this.token}` }),
      },
    });

    const started = performance.now();
    let received = 0;
    let clock: NodeJS.Timeout | undefined;
    return new Promise<Answer>((resolve, reject) => {
      const giveUp = (code: string): void => reject(Object.assign(new Error(code), { code }));
      clock = setInterval(() => {
        const allowed = this.timeout * 1000 + (bytes.length + received) / SLOWEST_BYTES_PER_MS;
        if (performance.now() - started > allowed) giveUp("ETIMEDOUT");
      }, 100);
      request.on("error", reject).on("response", (response) => {
        const pieces: Buffer[] = [];
        response.on("error", reject).on("data", (piece: Buffer) => {
          pieces.push(piece);
          received += piece.length;
          if (received > LARGEST_FILE) giveUp("its answer has no end");
        });
        response.on("end", () =>
          resolve({ status: response.statusCode ?? 0, headers: response.headers, bytes: Buffer.concat(pieces) }),
        );
      });
      request.end(bytes);
    }).finally(() => {
      clearInterval(clock);
      request.destroy();
    });
  }
}
