import { setTimeout as pause } from "node:timers/promises";
import type { Info } from "../../web/client/types.ts";
import { UserError } from "../system/errors.ts";
import { type Connection, Refusal } from "./connection.ts";
import { type Job, onEachDevice, type Round } from "./each-device.ts";
import { sendFile } from "./files.ts";
import type { Fleet } from "./fleet-file.ts";
import { describeFiles, type Outcome } from "./outcome.ts";
import { filesFor, type Plan, planDevice, planSettings, type SettingsPlan } from "./plan.ts";
import type { Device } from "./selection.ts";

const WRITE_ATTEMPTS = 3;
/** The module `network` waits 1 s, tries for 20 s, and may then take as long to go back. */
const NETWORK_DELAY_MS = 1500;
const NETWORK_LIMIT_MS = 60_000;
const RESTART_LIMIT_MS = 60_000;

interface NetworkState {
  connection: string;
  failure?: string;
  rolledBack: boolean;
}

type Options = Omit<Round, "title">;

const gone = ({ origin }: Connection): UserError =>
  new UserError(
    `the settings are stored, but ${origin} no longer answers`,
    "if they gave it another address or name, put that into the file and apply again",
  );

/** If someone else has written since the plan was made, it is made anew, so that their change is not undone. */
async function write(fleet: Fleet, device: Device, first: SettingsPlan): Promise<SettingsPlan> {
  for (let plan = first, tried = 1; ; plan = await planSettings(fleet, device), tried++) {
    try {
      if (plan.changes.length > 0)
        await device.connection.send("PUT", "/api/config", { body: plan.body, etag: plan.etag });
      return plan;
    } catch (error) {
      if (!(error instanceof Refusal) || error.status !== 412 || tried === WRITE_ATTEMPTS) throw error;
    }
  }
}

/** The device may take back settings that it has stored, so the write's answer is not the end. */
async function awaitNetwork(connection: Connection, outcome: Outcome): Promise<void> {
  await pause(NETWORK_DELAY_MS);
  const isSettled = (state: NetworkState): boolean => state.rolledBack || state.connection !== "joining";
  const state = await connection.waitFor("/api/network", isSettled, NETWORK_LIMIT_MS);
  if (!state) throw gone(connection);
  const cause = state.failure === "notFound" ? "the network was not found" : "the network refused the device";
  if (state.rolledBack)
    throw new UserError(`${cause}, so its earlier Wi-Fi and address are back`, "check network/wifi and network/fixed");
  if (state.failure) outcome.warnings?.push(`${cause}; it keeps trying`);
}

async function restart(connection: Connection): Promise<void> {
  await connection.send("POST", "/api/system/restart");
  const isBack = ({ restartNeeded }: Info): boolean => !restartNeeded;
  if (!(await connection.waitFor("/api/info", isBack, RESTART_LIMIT_MS))) throw gone(connection);
}

/** Files go first: settings may refer to them, and may cut the connection. */
function carryOut(fleet: Fleet, plans: ReadonlyMap<Device, Plan>): Job {
  return async (device, outcome, step) => {
    const { connection } = device;
    const plan = plans.get(device) as Plan;
    Object.assign(outcome, { status: "changed", changes: [], files: [], restart: false });
    for (const change of plan.files) {
      step(`sending ${change.file.path}`);
      await sendFile(connection, change.file);
      outcome.files?.push(...describeFiles([change]));
    }
    const written = await write(fleet, device, plan);
    Object.assign(outcome, { changes: written.changes, warnings: written.warnings });
    try {
      if (written.changes.some(({ path }) => /^network\/(wifi\/|fixed$)/.test(path))) {
        step("trying the new network settings");
        await awaitNetwork(connection, outcome);
      }
      if (!written.restart) return;
      step("restarting");
      await restart(connection);
      outcome.restart = true;
    } catch (error) {
      // With a new host name, a device answers 403 under its old one.
      throw error instanceof Refusal && [0, 403].includes(error.status) ? gone(connection) : error;
    }
  };
}

function check(
  fleet: Fleet,
  devices: readonly Device[],
  options: Options,
  plans: Map<Device, Plan>,
): Promise<Outcome[]> {
  // A missing file is told at once, and whether or not a device answers.
  for (const device of devices) filesFor(fleet, device);
  return onEachDevice(devices, { ...options, title: "Checking" }, async (device, outcome) => {
    const plan = await planDevice(fleet, device);
    const { changes, files, restart, warnings } = plan;
    const differs = changes.length > 0 || files.length > 0 || restart;
    if (differs) plans.set(device, plan);
    outcome.status = differs ? "differs" : "unchanged";
    Object.assign(outcome, { changes, files: describeFiles(files), restart, warnings });
  });
}

/** Tells in the order of the file, so that two runs print the same. */
export async function diffFleet(
  fleet: Fleet,
  devices: readonly Device[],
  { parallel, tell }: Options,
): Promise<Outcome[]> {
  const outcomes = await check(fleet, devices, { parallel }, new Map());
  for (const outcome of outcomes) tell?.(outcome);
  return outcomes;
}

/** Checks all devices, and then writes to those that differ, unless any has found a mistake in the file. */
export async function applyFleet(fleet: Fleet, devices: readonly Device[], options: Options): Promise<Outcome[]> {
  const plans = new Map<Device, Plan>();
  const checked = await check(fleet, devices, { parallel: options.parallel }, plans);
  const isFaulty = checked.some(({ errors }) => errors?.some(({ file }) => file !== undefined));
  const outcomes = checked.map((outcome): Outcome => {
    const { name, url, status } = outcome;
    return isFaulty && status === "differs" ? { name, url, status: "skipped" } : outcome;
  });
  for (const outcome of outcomes) if (outcome.status !== "differs") options.tell?.(outcome);
  if (isFaulty) return outcomes;

  const differing = devices.filter((device) => plans.has(device));
  const applied = await onEachDevice(differing, { ...options, title: "Applying" }, carryOut(fleet, plans));
  return outcomes.map((outcome) => applied.find(({ name }) => name === outcome.name) ?? outcome);
}
