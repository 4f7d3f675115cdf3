// Sends images to a device's `update` module. docs/update.md describes the requests.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { UserError } from "../system/errors.ts";

const ANSWER_LIMIT_MS = 10_000;
const UPLOAD_LIMIT_MS = 300_000;
/** An ESP32 gives a new firmware two minutes to come up. */
const RESTART_LIMIT_MS = 150_000;
const HEAD_SIZE = 64;

export interface Target {
  origin: string;
  token?: string;
}

export interface Images {
  firmware: string;
  filesystem?: string;
}

type Kind = keyof Images;

interface Answer {
  /** 0 when there was none. */
  code: number;
  message?: string;
  status?: string;
}

async function ask({ origin, token }: Target, path: string, body?: Buffer): Promise<Answer> {
  try {
    const response = await fetch(`${origin}/api/update${path}`, {
      method: body ? "PUT" : "GET",
      body: body && new Uint8Array(body),
      headers: token ? { Authorization: `Bearer ${token}` } : {},
      redirect: "manual",
      signal: AbortSignal.timeout(body && body.length > HEAD_SIZE ? UPLOAD_LIMIT_MS : ANSWER_LIMIT_MS),
    });
    return { ...(await response.json().catch(() => ({}))), code: response.status };
  } catch {
    return { code: 0 };
  }
}

function refusal({ origin }: Target, { code, message = `status ${code}` }: Answer, file: string): UserError {
  if (code === 0) {
    return new UserError(`${origin} does not answer`, "check the address, and that the device is on the network");
  }
  if (code === 404) {
    return new UserError(
      `the firmware at ${origin} takes no updates`,
      "add update to custom_espalier_modules, and upload once by cable",
    );
  }
  const fix =
    code === 401 || code === 403
      ? "set the environment variable ESPALIER_TOKEN to an administrator's token"
      : "check that the environment is this device's, and try again";
  return new UserError(`${origin} refused ${basename(file)}: ${message}`, fix);
}

/** Waits for the restart, and for a new firmware's trial. */
async function settle(target: Target): Promise<Answer> {
  for (const deadline = Date.now() + RESTART_LIMIT_MS; Date.now() < deadline; await pause(500)) {
    const answer = await ask(target, "");
    if (![0, 503].includes(answer.code) && !["restarting", "trial"].includes(answer.status ?? "")) return answer;
  }
  throw new UserError(`${target.origin} has not come back from its restart`, "look at its serial output");
}

async function install(target: Target, kind: Kind, file: string, log: (text: string) => void): Promise<void> {
  const image = readFileSync(file);
  // A board that refuses a large body closes the connection, which can lose the reason.
  let answer = await ask(target, `/${kind}?check=${image.length}`, image.subarray(0, HEAD_SIZE));
  if (answer.code === 200) {
    log(`Sending ${basename(file)} (${Math.ceil(image.length / 1024)} kB) to ${target.origin}`);
    answer = await ask(target, `/${kind}?md5=${createHash("md5").update(image).digest("hex")}`, image);
  }
  if (answer.code !== 200) throw refusal(target, answer, file);
  log("Waiting for the device to restart");
  if ((await settle(target)).status === "rolledBack" && kind === "firmware") {
    throw new UserError("the new firmware did not come up, so the old one runs", "try it with a serial monitor");
  }
}

/** The firmware goes first, since it decides which filesystem fits. */
export async function updateDevice(target: Target, images: Images, log: (text: string) => void): Promise<void> {
  if (!/^[!-~]*$/.test(target.token ?? "")) {
    throw new UserError("the token has a space or another character that no token has", "copy it again");
  }
  await install(target, "firmware", images.firmware, log);
  if (images.filesystem) await install(target, "filesystem", images.filesystem, log);
  log(`${target.origin} is up to date`);
}
