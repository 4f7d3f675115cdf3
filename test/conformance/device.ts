import { type IncomingHttpHeaders, request } from "node:http";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";

const SILENCE_MS = 20_000;
const ATTEMPTS = 20;
/** Long enough for a piece to leave in a TCP segment of its own. */
const PIECE_GAP_MS = 15;

type Headers = Record<string, string | number>;

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  /** With any `Content-Encoding` undone. */
  body: Buffer;
  // biome-ignore lint/suspicious/noExplicitAny: the tests check its shape
  json: any;
}

/** The device under test, as a client sees it. Each request has a connection of its own. */
export class Device {
  url = "";
  modules: string[] = [];
  /** A secret cannot be read, so one that was set before the run could not be put back. */
  hadSecret = false;

  /** Sends the head of a request. The caller writes the body. */
  open(method: string, path: string, headers: Headers = {}) {
    const outgoing = request(this.url, {
      method,
      path,
      headers: { "Accept-Encoding": "gzip", ...headers },
      agent: false,
      timeout: SILENCE_MS,
    });
    outgoing.setNoDelay(true);
    outgoing.on("timeout", () => outgoing.destroy(new Error(`${method} ${path}: the device fell silent`)));
    const reply = new Promise<Reply>((resolve, reject) => {
      outgoing.on("error", reject).on("response", (incoming) => {
        const read = async () => {
          const { statusCode: status = 0, headers } = incoming;
          const sent = Buffer.concat(await incoming.toArray());
          const body = sent.length > 0 && headers["content-encoding"] === "gzip" ? gunzipSync(sent) : sent;
          const isJson = body.length > 0 && headers["content-type"]?.startsWith("application/json");
          return { status, headers, body, json: isJson ? JSON.parse(body.toString()) : undefined };
        };
        read().then(resolve, reject);
      });
    });
    reply.catch(() => {}); // a test may abandon its request
    return { outgoing, reply };
  }

  /** Repeats an attempt for as long as the device answers with `Retry-After`. */
  async patiently(attempt: () => Promise<Reply>) {
    for (let count = 1; ; count++) {
      const reply = await attempt();
      const seconds = Number(reply.headers["retry-after"]);
      if (![429, 503].includes(reply.status) || !(seconds >= 0) || count === ATTEMPTS) return reply;
      await sleep(seconds * 1000);
    }
  }

  /** Sends a body in these pieces, with its length unless `headers` has a `Transfer-Encoding`. */
  sendPieces(method: string, path: string, pieces: (string | Buffer)[], headers: Headers = {}) {
    const length = pieces.reduce((sum, piece) => sum + Buffer.byteLength(piece), 0);
    const framing: Headers = headers["Transfer-Encoding"] || pieces.length === 0 ? {} : { "Content-Length": length };
    return this.patiently(async () => {
      const { outgoing, reply } = this.open(method, path, { ...framing, ...headers });
      for (const [index, piece] of pieces.entries()) {
        if (index > 0) await sleep(PIECE_GAP_MS);
        outgoing.write(piece);
      }
      outgoing.end();
      return reply;
    });
  }

  get(path: string, headers: Headers = {}) {
    return this.sendPieces("GET", path, [], headers);
  }

  send(method: string, path: string, value?: unknown, headers: Headers = {}) {
    const body = value === undefined ? "" : JSON.stringify(value);
    return this.sendPieces(method, path, [body], { "Content-Type": "application/json", ...headers });
  }

  /** The JSON at a path that must have some. */
  async read(path: string) {
    const reply = await this.get(path);
    expect(reply.status, path).toBe(200);
    return reply.json;
  }

  /** Changes settings in a way that must succeed. */
  async change(patch: object) {
    const reply = await this.send("PATCH", "/api/config", patch);
    expect(reply.status, reply.body.toString()).toBe(200);
  }

  /** For what an HTTP client would hide: sends these bytes, and gives all that came until the device closed. */
  raw(...pieces: string[]) {
    const { hostname, port } = new URL(this.url);
    return this.patiently(async () => {
      const socket = connect({ host: hostname.replace(/^\[|\]$/g, ""), port: Number(port || 80), noDelay: true });
      socket.setTimeout(SILENCE_MS, () => socket.destroy(new Error("the device did not close the connection")));
      const write = async () => {
        for (const piece of pieces) {
          socket.write(piece);
          await sleep(PIECE_GAP_MS);
        }
      };
      const [chunks] = await Promise.all([socket.toArray(), write()]);
      const bytes = Buffer.concat(chunks);
      const end = bytes.indexOf("\r\n\r\n");
      const [first = "", ...lines] = bytes.toString("latin1", 0, end).split("\r\n");
      const headers = Object.fromEntries(
        lines.map((line) => [line.slice(0, line.indexOf(":")).toLowerCase(), line.replace(/^.*?: */, "")]),
      );
      return { status: Number(first.split(" ")[1]), headers, body: bytes.subarray(end + 4), json: undefined };
    });
  }
}

export function expectError(reply: Reply, status: number, path: unknown = expect.any(String)) {
  expect({ status: reply.status, body: reply.json }).toEqual({
    status,
    body: { code: expect.stringMatching(/^\w+$/), message: expect.stringMatching(/\w/), path },
  });
}

export const listed = (header: string | string[] | undefined) => String(header).split(/\s*,\s*/);
