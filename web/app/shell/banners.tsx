import { schema, schemaHash } from "virtual:espalier/forms";
import type { ComponentChildren, JSX } from "preact";
import { live, updated } from "../device/connection.ts";
import { CommandButton } from "../form/commands.tsx";
import { Banner } from "../ui/banner.tsx";
import { t } from "../ui/texts.ts";

/** What concerns the whole device, above every page. */
export function Banners({ children }: { children?: ComponentChildren }): JSX.Element {
  const { status, info } = live.use();
  const isOld = updated.use();
  const restart = schema.system?.commands.restart;
  const reload = (
    <button type="button" onClick={() => location.reload()}>
      {t("Reload")}
    </button>
  );
  return (
    <div class="banners" role="status">
      {status === "offline" && <Banner failed text={t("The device does not answer. Trying again…")} />}
      {status === "full" && <Banner failed text={t("Too many tabs are open on this device. Close one to go on.")} />}
      {info && info.schemaHash !== schemaHash ? (
        <Banner text={t("This page was built for other firmware. Reload it; if this stays, upload the web app again.")}>
          {reload}
        </Banner>
      ) : (
        isOld && <Banner text={t("The device was updated.")}>{reload}</Banner>
      )}
      {info?.storage.unsaved && (
        <Banner failed text={t("The device cannot save. A restart would lose the latest values.")} />
      )}
      {status === "online" && info?.restartNeeded && (
        <Banner text={t("Some changes take effect after a restart.")}>
          {restart && info.role === "admin" && <CommandButton module="system" path="restart" command={restart} />}
        </Banner>
      )}
      {children}
    </div>
  );
}
