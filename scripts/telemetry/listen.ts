import { createSocket } from "node:dgram";
import { once } from "node:events";
import { codeOf, messageOf, UserError } from "../system/errors.ts";
import { Joiner } from "./joiner.ts";
import type { Heard } from "./lines.ts";

export interface Listening {
  port: number;
  dropped: Joiner["dropped"];
  close(): void;
}

// A fleet that was switched on at once sends at once. The system may grant less.
const BUFFER_BYTES = 2 ** 21;

const fixes: Record<string, string> = {
  EADDRINUSE: "stop the other listener, or choose another --port here and in telemetry/port",
  EADDRNOTAVAIL: "give --bind an address of this computer, or leave it out",
};

export async function listen(host: string, port: number, hear: (message: Heard) => void): Promise<Listening> {
  const joiner = new Joiner();
  const socket = createSocket({ type: "udp4", recvBufferSize: BUFFER_BYTES });
  socket.on("message", (datagram, { address }) => {
    const message = joiner.accept(datagram);
    if (message) hear({ time: new Date(), address, ...message });
  });
  try {
    await once(socket.bind(port, host), "listening");
  } catch (error) {
    socket.close();
    const fix = fixes[codeOf(error) ?? ""] ?? "choose a --port above 1023, here and in telemetry/port";
    throw new UserError(`cannot listen on UDP port ${port} of ${host} (${codeOf(error) ?? messageOf(error)})`, fix);
  }
  return { port: socket.address().port, dropped: joiner.dropped, close: () => socket.close() };
}
