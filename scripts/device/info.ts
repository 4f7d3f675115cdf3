import type { Info } from "../../web/client/types.ts";
import { formatSize } from "../system/sizes.ts";
import type { Connection } from "./connection.ts";

export async function readInfo(connection: Connection): Promise<Info> {
  const info = await connection.json<Info | null>("GET", "/api/info");
  if (!info?.schemaHash || !info.modules) throw connection.stranger(200);
  return info;
}

function formatUptime(seconds: number): string {
  const clock = new Date(seconds * 1000).toISOString().slice(11, 19);
  return seconds < 86_400 ? clock : `${Math.floor(seconds / 86_400)} d ${clock}`;
}

export function formatInfo({
  name,
  version,
  chip,
  uptime,
  memory,
  role,
  restartNeeded,
  storage,
  logs = {},
  modules,
}: Info): string {
  const rows = {
    name,
    version,
    chip,
    uptime: formatUptime(uptime),
    memory: memory.free > 0 && `${formatSize(memory.free)} free, ${formatSize(memory.largestBlock)} in one block`,
    role,
    restart: restartNeeded && "needed",
    storage: storage.status,
    rejected: storage.rejected.join(", "),
    logs: Object.entries(logs)
      .map(([path, log]) => (log.status === "ok" && !log.lost ? path : `${path} (${log.status}, ${log.lost} lost)`))
      .join(", "),
    modules: Object.keys(modules).join(", "),
    failed: Object.entries(modules)
      .flatMap(([module, { started, error }]) => (started ? [] : [`${module} (${error})`]))
      .join(", "),
  };
  return Object.entries(rows)
    .flatMap(([title, text]) => (text ? [title.padEnd(10) + text] : []))
    .join("\n");
}
