import { device, type PageProps, t, useDeviceState, useRole, useSettings } from "espalier/app";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { posixZone } from "./zone.ts";

const NTP_FIRST_MS = 3000;

/** Gives a device that has no time this browser's. Nobody has asked for that, so a refusal is not shown. */
export function Overlay(): null {
  const { source } = useDeviceState("time");
  const wanted = useRole() === "admin" && source === "none";
  useEffect(() => {
    if (!wanted) return;
    const timer = setTimeout(() => device.call("time", "set", { unixMs: Date.now() }).catch(() => {}), NTP_FIRST_MS);
    return () => clearTimeout(timer);
  }, [wanted]);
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
