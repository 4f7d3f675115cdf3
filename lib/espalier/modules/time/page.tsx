import { device, type PageProps, t, useDeviceState, useSettings } from "espalier/app";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { posixZone } from "./zone.ts";

const NTP_FIRST_MS = 3000;

/** Gives a device that has no time this browser's. Only an administrator's is taken, and the others need not know. */
export function Overlay(): null {
  const { source } = useDeviceState("time");
  useEffect(() => {
    if (source !== "none") return;
    const timer = setTimeout(() => device.call("time", "set", { unixMs: Date.now() }).catch(() => {}), NTP_FIRST_MS);
    return () => clearTimeout(timer);
  }, [source]);
  return null;
}

export default function TimePage({ children }: PageProps): JSX.Element {
  const [, save] = useSettings("time");
  return (
    <>
      {children}
      <div class="actions">
        <button type="button" onClick={() => save({ zone: posixZone(Date.now()) })}>
          {t("Use this browser's time zone")}
        </button>
      </div>
    </>
  );
}
