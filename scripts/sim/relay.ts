import type { IncomingMessage, ServerResponse } from "node:http";
import type { Firmware } from "./firmware.ts";
import { type Frame, type FrameField, FromFirmware, ToFirmware } from "./frames.ts";

const UNKNOWN_LENGTH = 0xffff_ffff;
const RETRY_MS = 20;

/** Gives bytes, as a board's server does. A broken escape becomes a NUL there too, which the core refuses. */
function percentDecoded(text: string): string {
  return text.replace(/%(..)/gs, (_, hex: string) =>
    String.fromCharCode(/^[0-9a-f]{2}$/i.test(hex) ? Number.parseInt(hex, 16) : 0),
  );
}

/** The fields of an Open frame. */
export function headOf(request: IncomingMessage): FrameField[] {
  const [, path = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(request.url ?? "") ?? [];
  const parameters = (query.match(/[^&]+/g) ?? []).flatMap((pair) => {
    const [, name = "", value = ""] = /^([^=]*)=?(.*)$/s.exec(pair.replaceAll("+", " ")) ?? [];
    return [percentDecoded(name), percentDecoded(value)];
  });
  const { method = "", rawHeaders } = request;
  const peer = (request.socket.remoteAddress ?? "").split(".").reduce((sum, part) => sum * 256 + Number(part), 0);
  return [
    peer,
    method,
    percentDecoded(path),
    rawHeaders.length / 2,
    ...rawHeaders,
    parameters.length / 2,
    ...parameters,
  ];
}

/** The status of a Head frame, and its headers as names and values in turn. */
export function readHead(frame: Frame): [status: number, headers: string[]] {
  const status = frame.number();
  const length = frame.number();
  const headers = Array.from({ length: frame.number() * 2 }, () => frame.text());
  if (length !== UNKNOWN_LENGTH && status !== 204 && status !== 304) headers.push("Content-Length", String(length));
  return [status, headers];
}

/** Passes a request to the firmware as it arrives, and its reply back as fast as the client takes it. */
export function relay(firmware: Firmware, request: IncomingMessage, response: ServerResponse): void {
  const pull = (): void => channel.send(ToFirmware.Pull);
  const onFrame = (frame: Frame | undefined): void => {
    if (frame?.type === FromFirmware.Head) response.writeHead(...readHead(frame));
    else if (frame?.type === FromFirmware.Data) response.write(frame.bytes(), pull);
    else if (frame?.type === FromFirmware.Later) {
      if (response.headersSent) response.write(frame.bytes());
      setTimeout(pull, RETRY_MS);
    } else {
      channel.close();
      if (frame?.type === FromFirmware.Done) response.end(frame.bytes());
      else response.destroy();
    }
  };
  const channel = firmware.open(headOf(request), (frame) => {
    try {
      onFrame(frame);
    } catch {
      // A handler has set a status or a header that HTTP cannot carry.
      response.destroy();
    }
  });
  response.on("close", channel.close);

  // A board's server ends a request with its last byte. Waiting for "end" would let another writer slip in between.
  let missing = Number(request.headers["content-length"] ?? Number.NaN);
  request.on("data", (chunk: Buffer) => {
    channel.send(ToFirmware.Body, [chunk]);
    missing -= chunk.length;
    if (missing === 0) channel.send(ToFirmware.End);
  });
  request.on("end", () => (missing !== 0 || !request.readableDidRead) && channel.send(ToFirmware.End));
}
