import { UserError } from "../system/errors.ts";
import type { Problems } from "./problems.ts";
import { ask, causeOf, isFromEspalier, type Target } from "./proxy.ts";

const RETRY_MS = 1000;
const TOPIC = "device";

export const unreachable = (origin: string, cause: string): UserError =>
  new UserError(
    `the device at ${origin} cannot be reached: ${cause}`,
    "check its address, its power, and that this computer is on its network; --no-device uses the simulator",
  );

function notAllowed(device: string, page: string): UserError {
  return new UserError(
    `the device at ${device} does not allow pages from ${page}`,
    `add ${page} to its setting system/origins, which the module "system" brings; or leave out --direct`,
  );
}

/** Finds out whether the browser can work with the device, and keeps asking for as long as it cannot. */
export class Contact {
  /** With --direct: the origin that the device has to allow. */
  page: string | undefined;
  private checking: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly target: Target,
    private readonly problems: Problems,
    private readonly log: (text: string) => void,
    /** The simulator's absence has a cause that is reported already. */
    private readonly isSimulated: boolean,
  ) {}

  check(): Promise<void> {
    clearTimeout(this.timer);
    this.checking ??= this.findObstacle().then((obstacle) => {
      this.checking = undefined;
      if (obstacle) {
        this.problems.report(TOPIC, obstacle);
        this.timer = setTimeout(() => this.check(), RETRY_MS).unref();
      } else if (this.problems.clear(TOPIC)) this.log(`The device at ${this.target.origin} answers`);
    });
    return this.checking;
  }

  private async findObstacle(): Promise<UserError | undefined> {
    const { page, target } = this;
    const headers = page ? { Origin: page, "Access-Control-Request-Method": "GET" } : {};
    try {
      const answer = await ask(target, { method: "OPTIONS", path: "/api/info", headers });
      target.isAway = false;
      if (!this.isSimulated) target.router = isFromEspalier(answer) ? "espalier" : "other";
      if (page && target.router === "other" && !answer.headers["access-control-allow-origin"]) {
        return new UserError(
          `the device at ${target.origin} does not allow other pages to call it`,
          "leave out --direct",
        );
      }
      const allowed = answer.headers["access-control-allow-origin"];
      return !page || allowed === page || allowed === "*" ? undefined : notAllowed(target.origin, page);
    } catch (error) {
      target.isAway = !this.isSimulated;
      return target.isAway ? unreachable(target.origin, causeOf(error)) : undefined;
    }
  }
}
