import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import type { Answer, ServiceKind } from "../service.ts";
import { Surroundings } from "../surroundings.ts";

const MAX_WAITING = 8;
const MAX_UNSENT_BYTES = 4096;

/** TCP for the console module (wires.sim.cpp), on a free port of loopback. */
const telnet: ServiceKind = (run) => {
  const surroundings = Surroundings.of(run);
  const waiting: Socket[] = [];
  const connections = new Map<string, Socket>();
  let server: Server | undefined;

  const stop = (): Answer => {
    server?.close();
    server = undefined;
    for (const socket of waiting.splice(0)) socket.destroy();
    surroundings.observe({ telnet: undefined });
    return [];
  };
  run.signal.addEventListener("abort", () => {
    server?.close();
    for (const socket of [...waiting, ...connections.values()]) socket.destroy();
  });

  return {
    listen: async () => {
      // A script that has sent all its lines still gets their answers.
      server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
        socket.on("error", () => {}); // it closes next
        if (waiting.length < MAX_WAITING) waiting.push(socket);
        else socket.destroy();
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
      const { port } = server.address() as AddressInfo;
      if (run.signal.aborted) server.close();
      else surroundings.observe({ telnet: port });
      return [`${port}`];
    },
    stop,
    accept: (name) => {
      const socket = waiting.shift();
      if (!socket) return [];
      connections.set(String(name), socket);
      return [`${(socket.remoteAddress ?? "").split(".").reduce((sum, part) => sum * 256 + Number(part), 0)}`];
    },
    receive: (name, capacity) => {
      const socket = connections.get(String(name));
      if (!socket || socket.destroyed || socket.readableEnded) return [];
      return [socket.read(Math.min(Number(capacity), socket.readableLength)) ?? ""];
    },
    send: (name, bytes) => {
      const socket = connections.get(String(name));
      if (!socket?.writable) return [];
      if (socket.writableLength >= MAX_UNSENT_BYTES) return ["0"];
      socket.write(bytes);
      return [`${bytes.length}`];
    },
    close: (name) => {
      const socket = connections.get(String(name));
      connections.delete(String(name));
      // Input that was never read would turn the close into a reset, which can lose the last output.
      if (socket?.writableLength === 0) socket.resume().end(() => socket.unref());
      else socket?.destroy();
      return [];
    },
  };
};

export default telnet;
