import { device, type MenuItem, notifyFailure, t, transfer, useRole } from "espalier/app";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

/** Waits until the device has restarted, and a new firmware has passed or failed its trial. */
async function settle(isFirmware: boolean, seconds = 150): Promise<void> {
  // A firmware without this module, or one that wants another login, is up too.
  const { status } = await device
    .request<{ status: string }>("GET", "update")
    .catch(({ status }) => ({ status: status >= 400 && status < 500 ? "ready" : "" }));
  // An earlier rollback says nothing about a filesystem.
  if (status === "rolledBack" && isFirmware) throw new Error("The new firmware did not come up, so the old one runs");
  if (/ready|Back/.test(status) || !seconds) return;
  await new Promise((resolve) => setTimeout(resolve, 1000));
  await settle(isFirmware, seconds - 1);
}

export const useMenu = (): MenuItem[] => (useRole() === "admin" ? [{ title: t("Update"), href: "/update" }] : []);

export default function Page(): JSX.Element {
  return useRole() === "admin" ? <Installer /> : <p>{t("This page is for administrators.")}</p>;
}

function Installer(): JSX.Element {
  const [progress, setProgress] = useState<number>();
  useEffect(() => void settle(true, 0).catch(notifyFailure), []);

  const install = async (form: FormData): Promise<void> => {
    const file = form.get("image") as File;
    const { kind } = await device.request<{ kind: string }>("PUT", `update?check=${file.size}`, {
      body: file.slice(0, 64),
    });
    const isFirmware = kind === "firmware";
    if (!isFirmware && !confirm(t("Replace all files on the device?"))) return;
    await transfer("PUT", `update?md5=${form.get("md5")}`, file, setProgress);
    await settle(isFirmware);
    location.reload();
  };

  return (
    <form
      class="card"
      onSubmit={async (event) => {
        event.preventDefault();
        await install(new FormData(event.currentTarget)).catch(notifyFailure);
        setProgress(undefined);
      }}
    >
      <label class="row">
        {t("Firmware or filesystem image")}
        <input type="file" name="image" required />
      </label>
      <label class="row">
        {t("MD5 (optional)")}
        <input name="md5" pattern="[\da-fA-F]{32}" />
      </label>
      <p class="actions">
        <span role="status">{progress === 1 && t("Restarting…")}</span>
        {progress !== undefined && <progress aria-label={t("Upload")} value={progress} />}
        <button type="submit" class="primary" disabled={progress !== undefined}>
          {t("Install")}
        </button>
      </p>
    </form>
  );
}
