import { connect, type Socket } from "node:net";
import { ErrorWithReasonCode, MqttClient } from "mqtt";
import type { Answer, ServiceKind } from "../service.ts";
import { Surroundings } from "../surroundings.ts";

const CONNECT_MS = 10_000;
/** As much as a board takes from the network between two turns. */
const BYTES_PER_TURN = 5744;

interface Connection {
  client: MqttClient;
  socket: Socket;
  status: "busy" | "open" | "closed" | "refused";
  arrived: Answer;
  arrivedBytes: number;
  /** Lets the client go on reading. */
  resume?: () => void;
}

/** The MQTT client of the mqtt module (link.sim.cpp). It connects to the broker in the device's settings alone. */
const mqtt: ServiceKind = (run) => {
  const surroundings = Surroundings.of(run);
  let current: Connection | undefined;

  // Without a DISCONNECT, the broker publishes the will.
  const close = (): Answer => {
    if (!current) return [];
    if (current.status !== "refused") current.status = "closed";
    current.client.end(true);
    current.socket.destroy();
    return [];
  };
  run.signal.addEventListener("abort", close);
  const isReady = (): string => String(current?.status === "open" && current.socket.writableLength < BYTES_PER_TURN);

  return {
    open: (...args) => {
      const [host, port, clientId, username, password, topic = "", will = "", keepalive] = args.map(String);
      current = undefined;
      if (!surroundings.online || run.signal.aborted) return [];
      const socket = connect({ host, port: Number(port), noDelay: true });
      const client = new MqttClient(() => socket, {
        clientId,
        username: username || undefined,
        password: password || undefined,
        will: { topic, payload: will, retain: true },
        keepalive: Number(keepalive),
        connectTimeout: CONNECT_MS,
        reconnectPeriod: 0,
        resubscribe: false,
        queueQoSZero: false,
      });
      const connection: Connection = { client, socket, status: "busy", arrived: [], arrivedBytes: 0 };
      current = connection;
      client.on("connect", () => {
        if (connection.status === "busy") connection.status = "open";
      });
      const end = (error?: unknown): void => {
        if (current !== connection) return;
        if (error instanceof ErrorWithReasonCode) connection.status = "refused";
        close();
      };
      client.on("error", end).on("close", end);
      client.handleMessage = ({ topic, payload, retain }, done) => {
        connection.arrived.push(topic, payload, String(retain));
        connection.arrivedBytes += topic.length + payload.length;
        if (connection.arrivedBytes < BYTES_PER_TURN) done();
        else connection.resume = done;
      };
      return [];
    },
    close,
    poll: () => {
      if (!current) return ["closed", "false"];
      if (!surroundings.online) close();
      const { status, arrived, resume } = current;
      Object.assign(current, { arrived: [], arrivedBytes: 0, resume: undefined });
      resume?.();
      return [status, isReady(), ...(status === "open" ? arrived : [])];
    },
    subscribe: (filter) => {
      current?.client.subscribe(String(filter), () => {});
      return [isReady()];
    },
    publish: (topic, payload, retain) => {
      current?.client.publish(String(topic), payload, { retain: String(retain) === "true" }, () => {});
      return [isReady()];
    },
  };
};

export default mqtt;
