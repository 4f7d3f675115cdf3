// What the subcommands of `espalier device` do and print. device.ts loads this once one is called.
import { fstatSync, writeFileSync } from "node:fs";
import { text as readAll } from "node:stream/consumers";
import type { Info } from "../../web/client/types.ts";
import { applyFleet, diffFleet } from "../device/apply.ts";
import { call, formatAnswer } from "../device/call.ts";
import { formatFleet, toFleet } from "../device/dump.ts";
import { type Job, onEachDevice } from "../device/each-device.ts";
import { compareFiles, readSource, sendFile } from "../device/files.ts";
import { readFleet } from "../device/fleet-file.ts";
import { formatInfo, readInfo } from "../device/info.ts";
import { addItem, removeItem } from "../device/items.ts";
import { clearLog, formatLog, type LogRange, readCsv, readLog } from "../device/log.ts";
import { describeFiles, type Outcome } from "../device/outcome.ts";
import { formatChanges, formatFailure, formatFailures, formatSummary, indented, plain } from "../device/report.ts";
import { type Choice, type Device, selectDevices } from "../device/selection.ts";
import { type Snapshot, takeSnapshot } from "../device/snapshot.ts";
import { installImages, readImage } from "../device/update.ts";
import type { Json } from "../schema/model.ts";
import { UserError } from "../system/errors.ts";

export interface Options extends Choice {
  fleet?: string;
  parallel: number;
  json?: boolean;
}

const print = (text: string): void => console.log(plain(text));
const warn = (text: string): void => console.error(plain(text));
const fleetOf = ({ fleet }: Options) => (fleet === undefined ? undefined : readFleet(fleet));

/** Node's own stream says nothing when a full disk cuts the output short, and the rest would pass for a whole dump. */
function printWhole(text: string): void {
  if (fstatSync(1).isFile()) writeFileSync(1, text);
  else console.log(text.replace(/\n$/, ""));
}

function finish(outcomes: readonly Outcome[], { json }: Options): void {
  for (const failure of formatFailures(outcomes)) warn(failure);
  if (json) console.log(JSON.stringify({ devices: outcomes }));
  else if (outcomes.length > 1) print(formatSummary(outcomes));
  if (outcomes.some(({ status }) => status === "failed" || status === "differs")) process.exitCode = 1;
}

const tellChanges = ({ json }: Options) => (json ? undefined : (outcome: Outcome) => print(formatChanges(outcome)));

/** Without a fleet file, the output is the device's answer or its error, and nothing else. */
async function ask<T>(
  options: Options,
  read: (device: Device) => Promise<T>,
  format: (answer: T) => string,
): Promise<void> {
  const devices = selectDevices(options, fleetOf(options));
  const outcomes = await onEachDevice(
    devices,
    { title: "Asking", parallel: options.parallel },
    async (device, outcome) => {
      outcome.result = (await read(device)) as Json;
    },
  );
  const isAlone = options.fleet === undefined;
  for (const { name, result, errors: [error] = [] } of outcomes) {
    if (isAlone && error) {
      warn(formatFailure(error));
      process.exitCode = 1;
    }
    if (isAlone && options.json) console.log(JSON.stringify(error ? { error } : result));
    if (options.json || error) continue;
    const text = format(result as T);
    print(isAlone ? text : text.includes("\n") ? `${name}:\n${indented(text)}` : `${name}: ${text}`);
  }
  if (!isAlone) finish(outcomes, options);
}

async function change(options: Options, title: string, job: Job): Promise<void> {
  const round = { title, parallel: options.parallel, tell: tellChanges(options) };
  finish(await onEachDevice(selectDevices(options, fleetOf(options)), round, job), options);
}

export function showInfo(options: Options): Promise<void> {
  return ask<Info>(options, ({ connection }) => readInfo(connection), formatInfo);
}

const typedOrPiped = async (typed: string | undefined): Promise<string | undefined> =>
  typed === "-" ? (await readAll(process.stdin)).replace(/\r?\n$/, "") : typed;

export async function callPath(path: string, typed: string | undefined, options: Options): Promise<void> {
  const value = await typedOrPiped(typed);
  await ask(options, ({ connection }) => call(connection, path, value), formatAnswer);
}

export async function log(
  path: string,
  options: Options & LogRange & { csv?: boolean; clear?: boolean },
): Promise<void> {
  if (options.clear)
    return ask(
      options,
      ({ connection }) => clearLog(connection, path),
      () => "cleared",
    );
  if (!options.csv) return ask(options, ({ connection }) => readLog(connection, path, options), formatLog);
  const [device, other] = selectDevices(options, fleetOf(options));
  if (!device || other) throw new UserError("a CSV file holds the log of one device", "choose one with --only");
  const csv = await readCsv(device.connection, path, options);
  // A file gets every byte, and a terminal none that it would obey.
  if (process.stdout.isTTY) print(csv.toString().trim().replaceAll("\r\n", "\n"));
  else if (fstatSync(1).isFile()) writeFileSync(1, csv);
  else process.stdout.write(csv);
}

export async function add(path: string, typed: string | undefined, options: Options): Promise<void> {
  const settings = await typedOrPiped(typed);
  await ask(
    options,
    ({ connection }) => addItem(connection, path, settings),
    ({ id }) => `${id}`,
  );
}

export function remove(path: string, options: Options): Promise<void> {
  return ask(
    options,
    ({ connection }) => removeItem(connection, path),
    ({ id }) => `removed item ${id}`,
  );
}

export function upload(source: string, target: string, options: Options): Promise<void> {
  const files = readSource(source, target);
  return change(options, "Uploading", async ({ connection }, outcome, step) => {
    Object.assign(outcome, { status: "unchanged", files: [] });
    for (const change of await compareFiles(connection, files)) {
      step(`sending ${change.file.path}`);
      await sendFile(connection, change.file);
      outcome.status = "changed";
      outcome.files?.push(...describeFiles([change]));
    }
  });
}

export function update(first: string, second: string | undefined, options: Options): Promise<void> {
  const images = second ? [readImage(first, "firmware"), readImage(second, "filesystem")] : [readImage(first)];
  return change(options, "Updating", async ({ connection }, outcome, step) => {
    await installImages(connection, images, (text) => step(text.replace(/^./, (letter) => letter.toLowerCase())));
    Object.assign(outcome, { status: "changed", restart: true });
  });
}

export async function dump(options: Options): Promise<void> {
  const fleet = fleetOf(options);
  const devices = selectDevices(options, fleet);
  const read = new Map<Device, Snapshot>();
  const outcomes = await onEachDevice(devices, { title: "Reading", parallel: options.parallel }, async (device) => {
    read.set(device, await takeSnapshot(device.connection));
  });
  const snapshots = new Map([...read].sort(([a], [b]) => devices.indexOf(a) - devices.indexOf(b)));
  // A dump that lacks a device would pass for a whole one.
  if (snapshots.size < devices.length) return finish(outcomes, options);
  for (const [{ name }, { info }] of snapshots)
    if (info.role !== "admin") warn(`warning: ${name}: the settings that only administrators may read are left out`);
  const dumped = toFleet(snapshots, fleet?.shared.token?.text);
  printWhole(options.json ? `${JSON.stringify(dumped, null, 2)}\n` : formatFleet(dumped));
}

async function converge(run: typeof applyFleet, file: string, options: Options): Promise<void> {
  const fleet = readFleet(file);
  const round = { parallel: options.parallel, tell: tellChanges(options) };
  finish(await run(fleet, selectDevices(options, fleet), round), options);
}

export const diff = (file: string, options: Options): Promise<void> => converge(diffFleet, file, options);
export const apply = (file: string, options: Options): Promise<void> => converge(applyFleet, file, options);
