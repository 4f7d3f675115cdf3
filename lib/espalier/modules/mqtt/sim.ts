import { connect, type Socket } from "node:net";
import { defineSim, type SimValue } from "espalier/sim";
import mqtt, { type IConnectPacket, type Packet } from "mqtt-packet";

const CONNECT_MS = 10_000;
/** As much as a board takes from the network between two turns. */
const BYTES_PER_TURN = 5744;

/** One MQTT 3.1.1 connection, with a clean session and QoS 0. */
class Connection {
  status: "busy" | "open" | "closed" | "refused" = "busy";
  /** Topic, payload and retain flag of each message that the firmware has not taken. */
  private readonly arrived: [string, string | Buffer, boolean][] = [];
  private readonly socket: Socket;
  private timer: NodeJS.Timeout;
  private awaitsPingResponse = false;
  private lastId = 0;

  constructor(
    host: string,
    port: number,
    private readonly login: IConnectPacket & { keepalive: number },
  ) {
    const close = (): void => this.close();
    const parser = mqtt.parser().on("packet", (packet) => this.receive(packet));
    parser.on("error", close);
    this.socket = connect({ host, port, noDelay: true }).on("error", close).on("close", close);
    this.socket.on("data", (bytes: Buffer) => parser.parse(bytes));
    this.timer = setTimeout(close, CONNECT_MS);
    this.send(login);
  }

  get isReady(): boolean {
    return this.status === "open" && this.socket.writableLength < BYTES_PER_TURN;
  }

  /** Without a DISCONNECT, the broker publishes the will. */
  close(): void {
    if (this.status !== "refused") this.status = "closed";
    clearTimeout(this.timer);
    this.socket.destroy();
  }

  /** The messages of one turn. The socket rests until the firmware has taken all. */
  take(): SimValue[] {
    let bytes = 0;
    const last = this.arrived.findIndex(([topic, payload]) => {
      bytes += topic.length + payload.length;
      return bytes >= BYTES_PER_TURN;
    });
    const taken = this.arrived.splice(0, last < 0 ? this.arrived.length : last + 1);
    if (this.arrived.length === 0) this.socket.resume();
    return this.status === "open" ? taken.flat() : [];
  }

  subscribe(topic: string): void {
    this.lastId = (this.lastId % 0xffff) + 1;
    this.send({ cmd: "subscribe", messageId: this.lastId, subscriptions: [{ topic, qos: 0 }] });
  }

  unsubscribe(topic: string): void {
    this.lastId = (this.lastId % 0xffff) + 1;
    this.send({ cmd: "unsubscribe", messageId: this.lastId, unsubscriptions: [topic] });
  }

  publish(topic: string, payload: Buffer, retain: boolean): void {
    this.send({ cmd: "publish", topic, payload, retain, qos: 0, dup: false });
  }

  private send(packet: Packet): void {
    try {
      if (this.socket.writable) this.socket.write(mqtt.generate(packet));
    } catch {
      // What MQTT does not allow, such as a password without a user name.
      this.close();
    }
  }

  private receive(packet: Packet): void {
    this.awaitsPingResponse = false;
    if (packet.cmd === "publish") {
      this.arrived.push([packet.topic, packet.payload, packet.retain]);
      this.socket.pause();
    } else if (packet.cmd === "connack" && this.status === "busy") {
      clearTimeout(this.timer);
      this.status = packet.returnCode === 0 ? "open" : "refused";
      if (this.status === "open") this.timer = setInterval(() => this.ping(), this.login.keepalive * 1000);
      else this.close();
    }
  }

  private ping(): void {
    if (this.awaitsPingResponse) this.close();
    this.awaitsPingResponse = true;
    this.send({ cmd: "pingreq" });
  }
}

/** The client for link.sim.cpp. It connects to the broker in the device's settings alone. */
export default defineSim((device) => {
  let current: Connection | undefined;
  const close = (): void => current?.close();
  device.signal.addEventListener("abort", close);

  return {
    open: (...args) => {
      const [host = "", port, clientId = "", username, password, topic = "", will = "", keepalive] = args.map(String);
      close();
      current = undefined;
      if (!device.online || device.signal.aborted) return;
      current = new Connection(host, Number(port), {
        cmd: "connect",
        protocolVersion: 4,
        clean: true,
        clientId,
        username: username || undefined,
        password: password ? Buffer.from(password) : undefined,
        will: { topic, payload: Buffer.from(will), retain: true },
        keepalive: Number(keepalive),
      });
    },
    close,
    poll: () => {
      if (!device.online) close();
      return current ? [current.status, current.isReady, ...current.take()] : ["closed", false];
    },
    subscribe: (filter) => {
      current?.subscribe(String(filter));
      return current?.isReady ?? false;
    },
    unsubscribe: (filter) => {
      current?.unsubscribe(String(filter));
      return current?.isReady ?? false;
    },
    publish: (topic, payload, retain) => {
      current?.publish(String(topic), payload, String(retain) === "true");
      return current?.isReady ?? false;
    },
  };
});
