// Finds what would have to change for a device to be as the fleet file says. Nothing here changes a device.
import { dirname, isAbsolute, join } from "node:path";
import type { JsonObject } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";
import { FileFault, type Place } from "../system/file-fault.ts";
import { isBlank, type Member } from "../system/yaml.ts";
import { type Change, Changes, withLabel } from "./changes.ts";
import { type Connection, Refusal } from "./connection.ts";
import { compareFiles, type DeviceFile, type FileChange, readSource } from "./files.ts";
import type { Fleet } from "./fleet-file.ts";
import type { Device } from "./selection.ts";
import { collectionsIn, type Snapshot, settingAt, takeSnapshot } from "./snapshot.ts";
import { Wanted } from "./wanted.ts";

export interface SettingsPlan {
  /** What to PUT, while the settings are still those of `etag`. */
  body: JsonObject;
  etag?: string;
  changes: Change[];
  restart: boolean;
  warnings: string[];
}

export interface Plan extends SettingsPlan {
  files: FileChange[];
}

interface ListedFile extends DeviceFile {
  place: Place;
}

/** Shared files are read once, so that every device gets the same bytes. */
const sources = new WeakMap<Member, ListedFile[]>();

function readEntry({ name, key, value }: Member): ListedFile[] {
  if (value.kind !== "text" || isBlank(value))
    throw new FileFault(key, name, "must name a file or a folder", "give its path, from the fleet file's folder");
  const source = value.text.trim().replaceAll("\\", "/");
  try {
    const files = readSource(isAbsolute(source) ? source : join(dirname(key.file), source), name);
    return files.map((file) => ({ ...file, place: key }));
  } catch (error) {
    throw error instanceof UserError ? new FileFault(key, name, error.problem, error.fix) : error;
  }
}

/** A device's own file takes the place of a shared one. */
export function filesFor(fleet: Fleet, { own }: Device): ListedFile[] {
  const files = [...fleet.shared.files, ...(own?.files ?? [])].flatMap((member) => {
    const read = sources.get(member) ?? readEntry(member);
    sources.set(member, read);
    return read;
  });
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

async function planFiles(fleet: Fleet, device: Device): Promise<FileChange[]> {
  const files = filesFor(fleet, device);
  return compareFiles(device.connection, files).catch((error) => {
    // A full or missing filesystem is this device's trouble. A name that is refused is the file's.
    const file = error instanceof Refusal && error.status < 409 && files.find(({ path }) => path === error.path);
    throw file ? new FileFault(file.place, error.path, error.reason, error.fix) : error;
  });
}

/** New items get their ids here, so that the same write can refer to them. */
async function lastIdsOf(connection: Connection, { schema }: Snapshot): Promise<Record<string, number>> {
  if (collectionsIn(schema).size === 0) return {};
  type Checked = { lastIds?: Record<string, number> };
  return (await connection.json<Checked>("PATCH", "/api/config?check=yes", { body: {} })).lastIds ?? {};
}

/** Throws an AggregateError of all that is wrong with names and types, or else the device's first objection. */
export async function planSettings(fleet: Fleet, { connection, own }: Device): Promise<SettingsPlan> {
  const snapshot = await takeSnapshot(connection);
  const wishes = { shared: fleet.shared.settings, own: own?.settings, isAlone: !!own && fleet.devices?.length === 1 };
  const wanted = new Wanted(snapshot, wishes, await lastIdsOf(connection, snapshot));
  if (wanted.faults.length > 0) throw new AggregateError(wanted.faults);

  // The device alone can compare secrets, and knows the rules across fields.
  const { changed, restartNeeded } = await connection
    .json<{ changed: string[]; restartNeeded: boolean }>("PUT", "/api/config?check=yes", { body: wanted.config })
    .catch((error) => {
      const place = error instanceof Refusal && [400, 409].includes(error.status) && wanted.placeOf(error.path);
      const variable = wanted.variables.get(error.path);
      throw place
        ? new FileFault(place, error.path, error.reason, `change ${variable ?? "the settings there"}`)
        : error;
    });
  if (!Array.isArray(changed)) throw connection.stranger(200);

  const restart = restartNeeded && snapshot.info.modules.system?.started === true;
  const described = new Changes(snapshot, wanted);
  const changes = described.describe(changed);
  const fleeting = changes.filter(({ path }) => settingAt(snapshot.schema, path)?.persist === false);
  const warnings = [
    ...wanted.lacking.map(
      (path) => `${described.nameOf(path)} is a secret that this device lacks; give it as {env: NAME}`,
    ),
    ...fleeting.map((change) => `${withLabel(change)} is not stored, so it lasts only until the device restarts`),
  ];
  if (restartNeeded && !restart) warnings.push("restart it by hand, since its firmware has no module system");
  return { body: wanted.config, etag: snapshot.etag, changes, restart, warnings };
}

export async function planDevice(fleet: Fleet, device: Device): Promise<Plan> {
  return { ...(await planSettings(fleet, device)), files: await planFiles(fleet, device) };
}
