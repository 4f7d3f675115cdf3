import { type PageProps, t, useDeviceState, useSettings } from "espalier/app";
import type { JSX } from "preact";
import "./page.css";

const [LOWEST, HIGHEST, STEP] = [5, 30, 0.5];
const ARC = "M21.7 78.3A40 40 0 1 1 78.3 78.3";

function Dial(): JSX.Element {
  const { temperature, heating } = useDeviceState("thermostat");
  const [{ target }, save] = useSettings("thermostat");
  const nudge = (by: number) => () => save({ target: Math.min(HIGHEST, Math.max(LOWEST, target + by)) });
  return (
    <section class="card dial" aria-label={t("Dial")}>
      <button type="button" aria-label={t("Cooler")} onClick={nudge(-STEP)}>
        −
      </button>
      <div>
        <svg viewBox="0 0 100 90" aria-hidden="true">
          <path d={ARC} />
          <path d={ARC} pathLength={HIGHEST - LOWEST} stroke-dasharray={`${target - LOWEST} ${HIGHEST}`} />
        </svg>
        <small>{heating ? t("Heating to") : t("Set to")}</small>
        <output>{target.toFixed(1)}°</output>
        <small>{t("Room {0}°", temperature.toFixed(1))}</small>
      </div>
      <button type="button" aria-label={t("Warmer")} onClick={nudge(STEP)}>
        +
      </button>
    </section>
  );
}

/** `children` is the generated page. Without it, this would replace that page. */
export default function ThermostatPage({ children }: PageProps): JSX.Element {
  return (
    <>
      <Dial />
      {children}
    </>
  );
}
