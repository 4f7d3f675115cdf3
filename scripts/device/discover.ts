// Finds devices by DNS service discovery over multicast (RFC 6762 and 6763).
import { isIPv4 } from "node:net";
import { networkInterfaces } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import multicastDns from "multicast-dns";
import { messageOf, UserError } from "../system/errors.ts";

const SERVICE = "_espalier._tcp.local";
const ASK_EVERY_MS = 1000;

export interface Found {
  name: string;
  host: string;
  url: string;
}

type Question = { name: string; type: "PTR" | "SRV" | "A" };

/** What has been heard. Names are in lower case, and a record that lives for 0 s is a goodbye. */
class Records {
  private readonly instances = new Map<string, string>();
  private readonly services = new Map<string, { target: string; port: number }>();
  private readonly addresses = new Map<string, string>();

  note({ answers = [], additionals = [] }: multicastDns.ResponsePacket, sender: string): void {
    for (const record of [...answers, ...additionals]) {
      const name = record.name.toLowerCase();
      if (record.type === "PTR" && name === SERVICE) {
        if (record.ttl === 0) this.instances.delete(record.data.toLowerCase());
        else this.instances.set(record.data.toLowerCase(), record.data.slice(0, -SERVICE.length - 1));
      } else if (record.type === "SRV" && record.ttl !== 0) {
        this.services.set(name, record.data);
      } else if (record.type === "A" && record.ttl !== 0 && (record.data === sender || !this.addresses.has(name))) {
        // Of several addresses, the one that it spoke from is known to be in reach.
        this.addresses.set(name, record.data);
      }
    }
  }

  /** A responder need not send a service's port and address unasked. */
  missing(): Question[] {
    return [...this.instances.keys()].flatMap((name): Question[] => {
      const target = this.services.get(name)?.target;
      if (!target) return [{ name, type: "SRV" }];
      return this.addresses.has(target.toLowerCase()) ? [] : [{ name: target, type: "A" }];
    });
  }

  found(): Found[] {
    return [...this.instances].flatMap(([instance, name]) => {
      const service = this.services.get(instance);
      const address = service && this.addresses.get(service.target.toLowerCase());
      return address ? [{ name, host: service.target, url: new URL(`http://${address}:${service.port}`).origin }] : [];
    });
  }
}

/** Asks on every IPv4 network of this computer, since the default route may be a VPN's. */
export async function discover(seconds: number): Promise<Found[]> {
  const own = Object.values(networkInterfaces()).flatMap(
    (entries) => entries?.find(({ address, internal }) => isIPv4(address) && !internal)?.address ?? [],
  );
  if (own.length === 0) throw new UserError("this computer is on no IPv4 network", "join that of the devices");
  const records = new Records();
  const failures = new Map<string, unknown>();
  const sockets = own.map((address) =>
    multicastDns({ interface: address, bind: "0.0.0.0" })
      .on("error", (error) => failures.set(address, error))
      .on("response", (response, sender) => records.note(response, sender.address)),
  );
  for (let left = seconds * 1000; left > 0 && failures.size < own.length; left -= ASK_EVERY_MS) {
    for (const question of [{ name: SERVICE, type: "PTR" } as const, ...records.missing()])
      for (const socket of sockets) socket.query([question]);
    await pause(Math.min(left, ASK_EVERY_MS));
  }
  for (const socket of sockets) socket.destroy();
  if (failures.size === own.length) {
    const cause = messageOf([...failures.values()][0]);
    throw new UserError(`UDP port 5353 cannot be opened (${cause})`, "stop the program that keeps it to itself");
  }
  return records.found().sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}
