import { schema } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Info } from "../../client/index.ts";
import { device, live, startedAt } from "../device/connection.ts";
import { formatDuration, formatNumber } from "../readings/format.ts";
import { Banner } from "../ui/banner.tsx";
import { sentenceOf } from "../ui/notices.tsx";
import { t } from "../ui/texts.ts";

const REFRESH_MS = 5000;

/** Memory and storage are not pushed as they change, so they are asked for while the page is open. */
function useFreshInfo(): Info | undefined {
  const [info, setInfo] = useState<Info>();
  useEffect(() => {
    const refresh = async (): Promise<void> => {
      if (document.hidden || live.value.status !== "online") return;
      setInfo(await device.info().catch(() => undefined));
    };
    if (Date.now() - startedAt - (live.value.info?.uptime ?? 0) * 1000 > REFRESH_MS) refresh();
    const timer = setInterval(refresh, REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  return info;
}

function StorageBanners({ status, rejected }: Info["storage"]): JSX.Element {
  return (
    <>
      {status === "lost" && <Banner failed text={t("The stored settings were damaged. Factory values are in use.")} />}
      {status === "recovered" && <Banner text={t("The stored settings were damaged. The last good copy is in use.")} />}
      {rejected.length > 0 && (
        <Banner text={t("These stored settings do not fit this firmware: {0}", rejected.join(", "))} />
      )}
    </>
  );
}

export function SystemFacts(): JSX.Element | null {
  const { info, status } = live.use();
  const fresh = useFreshInfo();
  if (!info) return null;
  const { free, largestBlock } = (fresh ?? info).memory;
  const { used, size } = (fresh ?? info).storage;
  const kilobytes = (bytes: number): string => (bytes ? `${formatNumber(bytes / 1024, 1)} kB` : "–");
  const facts = [
    [t("Firmware"), info.version],
    [t("Chip"), info.chip],
    [t("Running for"), status === "online" ? formatDuration(Date.now() - startedAt) : "–"],
    [t("Free memory"), kilobytes(free)],
    [t("Largest free block"), kilobytes(largestBlock)],
  ];
  const failed = Object.entries(info.modules).filter(([, { started }]) => !started);
  return (
    <>
      <StorageBanners {...info.storage} />
      {failed.length > 0 && (
        <section class="card">
          <h2>{t("Modules that did not start")}</h2>
          {failed.map(([name, { error = "" }]) => (
            <div key={name} class="row">
              <a href={`/${name}`}>{t(schema[name]?.title ?? name)}</a>
              <p class="error">{sentenceOf(error)}</p>
            </div>
          ))}
        </section>
      )}
      <section class="card">
        <h2>{t("Device")}</h2>
        {facts.map(([title, value]) => (
          <dl key={title} class="row">
            <dt>{title}</dt>
            <dd>{value}</dd>
          </dl>
        ))}
        {size > 0 && (
          <dl class="row">
            <dt>{t("Room for settings")}</dt>
            <dd>
              <meter value={used / size} high={0.9} optimum={0} aria-hidden="true" />{" "}
              {t("{0}% used", Math.ceil((100 * used) / size))}
            </dd>
          </dl>
        )}
      </section>
    </>
  );
}
