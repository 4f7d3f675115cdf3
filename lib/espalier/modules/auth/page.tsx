import { device, type MenuItem, type PageProps, setToken, t, useCommand, useDeviceState, useRole } from "espalier/app";
import type { JSX } from "preact";
import { useState } from "preact/hooks";

function Credentials({ first }: { first?: boolean }): JSX.Element {
  const [message, setMessage] = useState("");
  const [busy, setBusy] = useState(false);
  const submit = (event: Event): void => {
    event.preventDefault();
    const { username, password, again = password } = Object.fromEntries(new FormData(event.target as HTMLFormElement));
    setMessage(again === password ? "" : "The two passwords differ.");
    if (busy || again !== password) return;
    setBusy(true);
    device
      .call("auth", first ? "setup" : "login", { username: String(username).trim(), password: String(password) })
      .then(
        ({ token }) => setToken(token),
        ({ message, path }) => {
          setBusy(false);
          setMessage(
            `${/\/(username|password)$/.test(path) ? `${t(/name$/.test(path) ? "User name" : "Password")} ` : ""}${t(message)}`,
          );
        },
      );
  };
  const box = (title: string, name: string, autocomplete: string): JSX.Element => (
    <label class="row field">
      <span>{t(title)}</span>
      <span class="control">
        <input
          name={name}
          {...(name === "username" ? { type: "text" } : { type: "password" })}
          autocomplete={autocomplete}
          autocapitalize="off"
          required
        />
      </span>
    </label>
  );
  return (
    <form class="card" onSubmit={submit}>
      {first && <h2>{t("First administrator")}</h2>}
      {box("User name", "username", "username")}
      {box("Password", "password", first ? "new-password" : "current-password")}
      {first && box("Password again", "again", "new-password")}
      <p class="error" role="alert">
        {t(message).replace(/^./, (first) => first.toUpperCase())}
      </p>
      <div class="actions">
        <button type="submit" class="primary" aria-disabled={busy}>
          {t(first ? "Protect this device" : "Log in")}
        </button>
      </div>
    </form>
  );
}

function List({
  title,
  of,
  remove,
}: {
  title: string;
  of: "users" | "tokens";
  remove: "removeUser" | "removeToken";
}): JSX.Element | null {
  const entries = useDeviceState("auth")[of];
  const call = useCommand("auth", remove);
  if (!entries?.length) return null;
  return (
    <section class="card">
      <h2>{t(title)}</h2>
      {entries.map(({ name, role }) => (
        <div key={name} class="row">
          <div>
            {name}
            <small>{t(role === "admin" ? "Administrator" : "Viewer")}</small>
          </div>
          <button
            type="button"
            aria-label={t("Remove {0}", name)}
            onClick={() => confirm(`${t("Remove {0}", name)}?`) && call({ name })}
          >
            {t("Remove")}
          </button>
        </div>
      ))}
    </section>
  );
}

export const Login = (): JSX.Element => <Credentials />;

export function Banner(): JSX.Element | null {
  if (useDeviceState("auth").claimed) return null;
  return (
    <div class="banner">
      <p>{t("Anyone on this network can change this device.")}</p>
      <a href="/auth">{t("Set a password")}</a>
    </div>
  );
}

export function useMenu(): MenuItem[] {
  const { claimed } = useDeviceState("auth");
  const logout = useCommand("auth", "logout");
  if (useRole() === "guest") return [{ title: t("Log in"), href: "/auth" }];
  const onSelect = (): unknown => logout().then((done) => done && setToken());
  return [{ title: t("Accounts"), href: "/auth" }, ...(claimed ? [{ title: t("Log out"), onSelect }] : [])];
}

export default function Accounts({ children }: PageProps): JSX.Element {
  const { claimed } = useDeviceState("auth");
  if (useRole() === "guest" || !claimed) return <Credentials first={!claimed} />;
  return (
    <>
      <List title="Users" of="users" remove="removeUser" />
      <List title="API tokens" of="tokens" remove="removeToken" />
      {children}
    </>
  );
}
