import * as http from "node:http";
import * as https from "node:https";
import type { Socket } from "node:net";
import { type Duplex, pipeline } from "node:stream";
import { codeOf, messageOf, type UserError } from "../system/errors.ts";

const CONNECT_LIMIT_MS = 5000;
const ASK_LIMIT_MS = 5000;

const causes: Record<string, string> = {
  ECONNREFUSED: "it refuses the connection",
  ECONNRESET: "it closed the connection",
  EHOSTUNREACH: "there is no route to it",
  ENETUNREACH: "there is no route to it",
  ENOTFOUND: "its name is not known",
  EAI_AGAIN: "its name is not known",
  ABORT_ERR: "it does not answer",
};

export const causeOf = (error: unknown): string => causes[codeOf(error) ?? ""] ?? messageOf(error);

/** The other end of the proxy: a board, or the simulator. */
export interface Target {
  origin: string;
  /** Requests wait for this. */
  ready: Promise<unknown>;
  /** It did not answer when it was last asked, so a page should not wait for it. */
  isAway?: boolean;
  /** Whose router a board has. Another's handlers may act on a HEAD or an OPTIONS as on a GET. */
  router?: "espalier" | "other";
  /** Is told of a request that got no answer, and returns what to say about it. */
  failed(cause: string): UserError;
}

function open({ origin }: Target, options: http.RequestOptions): http.ClientRequest {
  // A board has few sockets, so none is kept open. Asking mDNS for an IPv6 address too can take seconds.
  const family = new URL(origin).hostname.endsWith(".local") ? 4 : undefined;
  const request = (origin.startsWith("https:") ? https : http).request(origin, { ...options, family, agent: false });
  const timer = setTimeout(() => request.destroy(new Error("it does not answer")), CONNECT_LIMIT_MS);
  request.on("socket", (socket) => socket.once("connect", () => clearTimeout(timer)));
  return request.on("close", () => clearTimeout(timer));
}

/** Every answer of Espalier's router has this header. */
export const isFromEspalier = ({ headers }: http.IncomingMessage): boolean => /^Origin\b/.test(headers.vary ?? "");

/** Asks the device something on the dev server's own behalf. The answer's body is dropped. */
export async function ask(target: Target, options: http.RequestOptions): Promise<http.IncomingMessage> {
  await target.ready;
  return new Promise((resolve, reject) => {
    open(target, { ...options, signal: AbortSignal.timeout(ASK_LIMIT_MS) })
      .on("response", (answer) => resolve(answer.resume()))
      .on("error", reject)
      .end();
  });
}

/** A page of the dev server counts as the device's own. Any other origin is left for the device to judge. */
function headersFor({ origin }: Target, { headers }: http.IncomingMessage): http.OutgoingHttpHeaders {
  const isOwn = headers.origin === `http://${headers.host}`;
  return { ...headers, host: new URL(origin).host, ...(isOwn && { origin }) };
}

function passAnswer({ origin }: Target, answer: http.IncomingMessage, response: http.ServerResponse): void {
  const { connection: _, "keep-alive": __, "transfer-encoding": ___, ...headers } = answer.headers;
  // A redirect to the device's own address would lead out of the dev server.
  const next = URL.parse(headers.location ?? "");
  if (next?.origin === origin) headers.location = next.pathname.replace(/^\/+/, "/") + next.search + next.hash;
  response.writeHead(answer.statusCode ?? 502, headers).flushHeaders();
  pipeline(answer, response, () => {});
}

export function refuse(response: http.ServerResponse, status: number, code: string, error: UserError): void {
  response.writeHead(status, { "Content-Type": "application/json" });
  response.end(JSON.stringify({ code, message: `${error.problem}; ${error.fix}`, path: "" }));
}

/** Looks at the head of an answer. It returns true if it has seen to the response in another way. */
export type Intercept = (answer: http.IncomingMessage) => boolean;

function connect(
  target: Target,
  options: http.RequestOptions,
  response: http.ServerResponse,
  intercept?: Intercept,
): http.ClientRequest {
  const onward = open(target, options).on("response", (answer) => {
    if (intercept?.(answer)) answer.destroy();
    else passAnswer(target, answer, response);
  });
  return onward.on("error", (error) => {
    if (response.headersSent || response.socket?.destroyed !== false) return;
    refuse(response, 502, "unreachable", target.failed(causeOf(error)));
  });
}

/** Streams a request to the device, and its answer back. */
export async function forward(
  target: Target,
  path: string,
  request: http.IncomingMessage,
  response: http.ServerResponse,
  intercept?: Intercept,
): Promise<void> {
  await target.ready;
  if (response.closed) return;
  // Node has already told the client to go on with its body. And the closing is left to us: a server that closes
  // right after it has refused an upload takes its answer with it.
  const { expect: _, ...headers } = headersFor(target, request);
  const onward = connect(
    target,
    { method: request.method, path, headers: { ...headers, connection: "keep-alive" } },
    response,
    intercept,
  );
  response.on("close", () => onward.destroy());
  // What is left of a refused upload has to be read, or the browser never gets to the answer.
  request.pipe(onward).on("close", () => request.resume());
}

/** A response on a socket that Node has handed over for an upgrade. The socket ends with it. */
export function responseOn(socket: Duplex, request: http.IncomingMessage): http.ServerResponse {
  const response = new http.ServerResponse(request).setHeader("Connection", "close");
  response.assignSocket(socket as Socket);
  return response.on("finish", () => socket.end());
}

/** Passes a WebSocket handshake on, and then the bytes in both directions. */
export async function forwardSocket(
  target: Target,
  request: http.IncomingMessage,
  socket: Duplex,
  head: Buffer,
): Promise<void> {
  await target.ready;
  if (socket.destroyed) return;
  const onward = connect(
    target,
    { path: request.url, headers: headersFor(target, request) },
    responseOn(socket, request),
  );
  socket.on("close", () => onward.destroy());
  onward.on("upgrade", (answer, device, deviceHead) => {
    const fields = Object.entries(answer.headersDistinct).map(([name, values]) => `${name}: ${values?.join(", ")}\r\n`);
    socket.write(`HTTP/1.1 101 Switching Protocols\r\n${fields.join("")}\r\n`, "latin1");
    socket.write(deviceHead);
    device.write(head);
    socket.on("close", () => device.destroy());
    device.on("error", () => {}).on("close", () => socket.end());
    socket.pipe(device).pipe(socket);
  });
  onward.end();
}
