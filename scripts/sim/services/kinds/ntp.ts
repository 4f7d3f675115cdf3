import type { ServiceKind } from "../service.ts";
import { Surroundings } from "../surroundings.ts";

const INTERVAL_MS = 3_600_000;

/** Stands in for a board's NTP client. It asks no server, and answers with this computer's clock. */
const ntp: ServiceKind = (run) => {
  const surroundings = Surroundings.of(run);
  let due = 0;
  return {
    restart: () => {
      due = 0;
      return [];
    },
    takeAnswer: () => {
      if (performance.now() < due || !surroundings.online || !surroundings.read().internet) return ["0"];
      due = performance.now() + INTERVAL_MS;
      return [String(Date.now())];
    },
  };
};

export default ntp;
