import { createHash } from "node:crypto";
import type { Answer, ServiceKind } from "../service.ts";
import { type Network, Surroundings } from "../surroundings.ts";

const LOOPBACK = 0x7f000001;
const JOIN_MS = 500;
const SCAN_MS = 500;

/** Wi-Fi and Ethernet for the network module (links.sim.cpp). */
const links: ServiceKind = (run) => {
  const surroundings = Surroundings.of(run);
  const serialNumber = createHash("sha256").update(run.dataDir).digest().readUIntBE(0, 6);
  let [now, lastLook] = [0, performance.now()];
  let attempt: { ssid: string; password: string; address: number; since: number } | undefined;
  let ethernetAddress = LOOPBACK;
  let accessPoint = false;
  let scanEnd = 0;

  const inRange = (): Network[] => surroundings.read().networks.filter(({ on }) => on);
  const named = (): Network[] => inRange().filter(({ ssid }) => ssid === attempt?.ssid);
  const joined = (): Network | undefined =>
    named().find(({ password }) => attempt && password === attempt.password && now - attempt.since >= JOIN_MS);
  const observe = (facts: Record<string, unknown>): Answer => {
    surroundings.observe(facts);
    return [];
  };

  return {
    identity: () => [serialNumber, run.httpPort].map(String),
    status: () => {
      const { speed, cable, guests } = surroundings.read();
      const look = performance.now();
      now += (look - lastLook) * speed;
      lastLook = look;
      const addresses = [joined() && attempt?.address, cable && ethernetAddress, accessPoint && LOOPBACK];
      surroundings.online = Boolean(joined() || cable);
      const flags = [cable !== undefined, accessPoint && guests > 0, named().length === 0];
      return [Math.floor(now), ...addresses.map((address) => address || 0), ...flags].map(String);
    },
    signal: () => [String(joined()?.signal ?? 0)],
    join: (ssid, password, address) => {
      attempt = { ssid: String(ssid), password: String(password), address: Number(address) || LOOPBACK, since: now };
      return observe({ station: attempt.ssid });
    },
    leave: () => {
      attempt = undefined;
      return observe({ station: undefined });
    },
    addressEthernet: (address) => {
      ethernetAddress = Number(address) || LOOPBACK;
      return [];
    },
    openAccessPoint: (name, password) => {
      accessPoint = true;
      return observe({ accessPoint: { name: String(name), password: String(password) } });
    },
    closeAccessPoint: () => {
      accessPoint = false;
      return observe({ accessPoint: undefined });
    },
    startScan: () => {
      scanEnd = now + SCAN_MS;
      return [];
    },
    finishScan: () => {
      if (now < scanEnd) return ["false"];
      return [true, ...inRange().flatMap(({ ssid, signal, password }) => [ssid, signal, password !== ""])].map(String);
    },
    announce: (name) => observe({ mdns: String(name) || undefined }),
  };
};

export default links;
