import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import type { Answer, ServiceKind } from "../service.ts";
import { Surroundings } from "../surroundings.ts";

const HOST = "127.0.0.1";
const MAX_WAITING = 64;

/** Another machine, a group or everyone: all of them are this computer. */
function onLoopback(address: number): string {
  const bytes = [24, 16, 8, 0].map((shift) => (address >>> shift) & 255);
  return bytes[0] === 127 && bytes[3] !== 255 ? bytes.join(".") : HOST;
}

/** The firmware's `UdpSocket`s (udp/socket_host.cpp), each known by its port on loopback. */
const udp: ServiceKind = (run) => {
  const surroundings = Surroundings.of(run);
  const open = new Map<string, { socket: Socket; waiting: Answer[] }>();
  const close = (handle: Buffer | string): Answer => {
    open.get(String(handle))?.socket.close();
    open.delete(String(handle));
    return [];
  };
  run.signal.addEventListener("abort", () => [...open.keys()].map(close));

  return {
    open: async (port) => {
      const socket = createSocket("udp4").on("error", () => {}); // a datagram may be lost
      const bound = await once(socket.bind(Number(port), HOST), "listening").catch(() => undefined);
      if (!bound || run.signal.aborted) {
        socket.close();
        return ["0"];
      }
      const waiting: Answer[] = [];
      socket.on("message", (bytes, from) => {
        if (surroundings.online && waiting.length < MAX_WAITING) waiting.push([bytes, from.address, `${from.port}`]);
      });
      const handle = `${socket.address().port}`;
      open.set(handle, { socket, waiting });
      return [handle];
    },
    close,
    receive: (handle) => open.get(String(handle))?.waiting.shift() ?? [],
    send: (handle, address, port, bytes) => {
      const socket = open.get(String(handle))?.socket;
      if (!socket || !surroundings.online || Number(port) === 0) return [];
      socket.send(bytes, Number(port), onLoopback(Number(address)));
      return ["sent"];
    },
  };
};

export default udp;
