import { Dialog, type PageProps, t, useCommand, useDeviceState, useRole } from "espalier/app";
import type { JSX } from "preact";
import { useState } from "preact/hooks";

export default function NetworkPage({ children }: PageProps): JSX.Element {
  const { nearby = [], scanning, failure, rolledBack } = useDeviceState("network");
  const scan = useCommand("network", "scan");
  const join = useCommand("network", "join");
  const [ssid, choose] = useState("");
  if (useRole() !== "admin") return <>{children}</>;
  const close = (): void => choose("");
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    close();
    join({ ssid, password: ((event.target as HTMLFormElement)[0] as HTMLInputElement).value });
  };
  return (
    <>
      {failure && (
        <p class="banner" role="alert">
          {t(failure === "notFound" ? "The network was not found." : "Could not join. Check the password.")}{" "}
          {rolledBack && t("The old settings are back.")}
        </p>
      )}
      <section class="card">
        <h2>{t("Wi-Fi")}</h2>
        {nearby.map(({ ssid, signal, secured }) => (
          <div class="row" key={ssid}>
            <button type="button" onClick={() => (secured ? choose(ssid) : join({ ssid }))}>
              {ssid}
            </button>
            <span class="muted" style="width:8em">
              {signal} dBm{secured || `, ${t("open")}`}
            </span>
          </div>
        ))}
        <div class="actions">
          <button type="button" class="primary" aria-disabled={scanning} onClick={() => scan()}>
            {t(scanning ? "Scanning…" : "Scan")}
          </button>
        </div>
      </section>
      {ssid && (
        <Dialog title={ssid} onClose={close}>
          <form onSubmit={submit}>
            <label class="row">
              {t("Password")}
              <input type="password" required />
            </label>
            <div class="actions">
              <button type="button" onClick={close}>
                {t("Cancel")}
              </button>
              <button type="submit" class="primary">
                {t("Join")}
              </button>
            </div>
          </form>
        </Dialog>
      )}
      {children}
    </>
  );
}
