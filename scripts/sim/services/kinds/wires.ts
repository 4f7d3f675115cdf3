import { createSocket, type Socket as UdpSocket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Answer, ServiceKind } from "../service.ts";
import { Surroundings } from "../surroundings.ts";

const HOST = "127.0.0.1";
const MAX_WAITING = 64;
const MAX_SERIAL_BYTES = 65_536;
const MULTICASTS_SHOWN = 3;

interface Port {
  socket: UdpSocket;
  /** Undefined while the firmware does not listen. */
  waiting?: Answer[];
}

/** UDP and the serial port for the network module (wires.sim.cpp), on free ports of loopback. */
const wires: ServiceKind = (run) => {
  const surroundings = Surroundings.of(run);
  const dns: Port = { socket: createSocket("udp4") };
  const ssdp: Port = { socket: createSocket("udp4") };
  const portOf = (name: Buffer): Port => (String(name) === "dns" ? dns : ssdp);
  let multicast: string[] = [];

  let terminal: Socket | undefined;
  let typed = Buffer.alloc(0);
  // Like a real one, the serial port has one user, and loses what overflows.
  const serial = createServer((socket) => {
    terminal?.destroy();
    terminal = socket.setNoDelay().on("error", () => {});
    socket.on("data", (bytes) => {
      typed = Buffer.concat([typed, bytes]).subarray(0, MAX_SERIAL_BYTES);
    });
  });

  const powerOff = (): void => {
    terminal?.destroy();
    for (const listener of [serial, dns.socket, ssdp.socket]) listener.close();
  };

  let begun = false;
  return {
    // Each module that uses the serial line asks for this.
    begin: async () => {
      if (begun) return [];
      begun = true;

      for (const port of [dns, ssdp]) {
        port.socket.on("message", (bytes, from) => {
          if (port.waiting && port.waiting.length < MAX_WAITING)
            port.waiting.push([bytes, from.address, `${from.port}`]);
        });
        await once(port.socket.bind(0, HOST), "listening");
        port.socket.on("error", () => {}); // a datagram may be lost
      }
      await once(serial.listen(0, HOST), "listening");
      const ports = { dns: dns.socket.address().port, ssdp: ssdp.socket.address().port };
      surroundings.observe({ ports: { ...ports, serial: (serial.address() as AddressInfo).port } });
      if (run.signal.aborted) powerOff();
      else run.signal.addEventListener("abort", powerOff);
      return [];
    },
    open: (name) => {
      portOf(name).waiting = [];
      return [];
    },
    close: (name) => {
      portOf(name).waiting = undefined;
      return [];
    },
    receive: (name) => portOf(name).waiting?.shift() ?? [],
    send: (name, port, bytes) => {
      if (!run.signal.aborted) portOf(name).socket.send(bytes, Number(port), HOST);
      return [];
    },
    /** Nothing is sent. */
    multicast: (bytes) => {
      multicast = [...multicast, String(bytes)].slice(-MULTICASTS_SHOWN);
      surroundings.observe({ multicast });
      return [];
    },
    readSerial: (capacity) => {
      const bytes = typed.subarray(0, Number(capacity));
      typed = typed.subarray(bytes.length);
      return [bytes];
    },
    writeSerial: (bytes) => {
      if (terminal && terminal.writableLength < MAX_SERIAL_BYTES) terminal.write(bytes);
      return [];
    },
  };
};

export default wires;
