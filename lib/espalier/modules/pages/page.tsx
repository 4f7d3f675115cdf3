import { Dialog, type MenuItem, navigate, notifyFailure, type PageProps, t, useRole, useTitle } from "espalier/app";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Content, tell } from "./content.tsx";
import { type Screen, type Sent, useScreen } from "./feed.ts";
import "./page.css";

const SEPARATOR = "\x1f";

/** Opens a pop-up in this tab alone. The overlay provides it. */
let openHere: (popup: Sent) => void;

function isOff(screen: Screen, name: string): boolean {
  const menu = screen.entries.get(name)?.[2];
  return screen.disabled.get(name) || (!!menu && isOff(screen, menu));
}

function act(screen: Screen, name: string): void {
  const type = screen.entries.get(name)?.[0];
  if (type === "o") openHere([name]);
  else if (type === "p") navigate(`/pages/${name}`);
  else tell("choose", { name }).catch(notifyFailure);
}

function itemsIn(screen: Screen, parent: string, isAdmin: boolean): MenuItem[] {
  return [...screen.entries]
    .filter(([, [type, title, menu]]) => menu === parent && title && type !== "o")
    .map(([name, [type, title, , url]]) => ({
      title: t(title),
      disabled: screen.disabled.get(name) || (type === "i" && !isAdmin),
      href: type === "p" ? `/pages/${name}` : url,
      onSelect: type === "i" ? () => act(screen, name) : undefined,
      items: type === "m" ? itemsIn(screen, name, isAdmin) : undefined,
    }));
}

export function useMenu(): MenuItem[] {
  const screen = useScreen();
  const isAdmin = useRole() === "admin";
  return screen ? itemsIn(screen, "", isAdmin) : [];
}

export default function Page({ path }: PageProps): JSX.Element | null {
  const screen = useScreen();
  const name = path || screen?.page || "";
  const [type, title = ""] = screen?.entries.get(name) ?? [];
  useTitle(screen && t(type === "p" ? title : "Page not found"));
  if (!screen || type !== "p") return null;
  if (isOff(screen, name)) return <p class="muted">{t("This page is disabled.")}</p>;
  return <Content key={name} name={name} screen={screen} isPage onAction={(action) => act(screen, action)} />;
}

function Popup({ name, screen, close }: { name: string; screen: Screen; close: () => void }): JSX.Element {
  const [error, setError] = useState("");
  const [busy, setBusy] = useState(false);
  const isAdmin = useRole() === "admin";
  const cancel = (): void => {
    close();
    if (isAdmin && screen.popup?.[0] === name) tell("cancel", { name }).catch(notifyFailure);
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    if (busy || form.querySelector("[aria-busy=true]")) return;
    setBusy(true);
    const parts = [...new FormData(form)].flat();
    const fields = parts.map((part) => String(part).replaceAll(SEPARATOR, "") + SEPARATOR).join("");
    tell("submit", { name, fields }).then(close, ({ message, path }) => {
      setBusy(false);
      setError(t(path?.endsWith("fields") ? "This is more than the device takes." : message));
    });
  };
  return (
    <Dialog title={t(screen.entries.get(name)?.[1] ?? "")} onClose={cancel}>
      <form onSubmit={submit}>
        <Content name={name} screen={screen} onAction={(action) => act(screen, action)} />
        <p class="error" role="alert">
          {error}
        </p>
        <div class="actions">
          <button type="button" onClick={cancel}>
            {t("Cancel")}
          </button>
          <button type="submit" class="primary" disabled={!isAdmin || isOff(screen, name)}>
            {t("OK")}
          </button>
        </div>
      </form>
    </Dialog>
  );
}

export function Overlay(): JSX.Element | null {
  const screen = useScreen();
  const [own, setOwn] = useState<Sent>();
  const [closed, setClosed] = useState<Sent>();
  openHere = setOwn;
  const popup = own ?? screen?.popup;
  if (!screen || !popup?.[0] || popup === closed) return null;
  const close = (): void => (own ? setOwn(undefined) : setClosed(popup));
  return <Popup key={popup[0]} name={popup[0]} screen={screen} close={close} />;
}
