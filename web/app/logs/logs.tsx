import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { LogSchema, LogStatus } from "../../client/index.ts";
import { device, isAdmin, live } from "../device/connection.ts";
import { transfer } from "../device/transfer.ts";
import { FormDialog } from "../form/form-dialog.tsx";
import type { Module } from "../modules/modules.ts";
import { Banner } from "../ui/banner.tsx";
import { FoldingHeading } from "../ui/folding-heading.tsx";
import { describeFailure, notifyFailure } from "../ui/notices.tsx";
import { t } from "../ui/texts.ts";
import { usePages } from "./pages.ts";
import { EntryTable } from "./table.tsx";

interface LogProps {
  /** As in "garden/runs". */
  path: string;
  log: LogSchema;
}

function troubleOf({ status = "ok", lost }: Partial<LogStatus>): string {
  const cause = status === "full" ? t("The device’s storage is full.") : t("The device’s storage does not work.");
  const parts = [status !== "ok" && `${cause} ${t("New entries are not kept.")}`, lost && t("Entries lost: {0}", lost)];
  return parts.filter(Boolean).join(" ");
}

/** A link could not send the token. */
async function download(path: string): Promise<void> {
  const href = URL.createObjectURL(await transfer("GET", `${path}?format=csv`));
  Object.assign(document.createElement("a"), { href, download: `${path.replace("/", "-")}.csv` }).click();
  URL.revokeObjectURL(href);
}

function OpenLog({ path, log }: LogProps): JSX.Element {
  const title = t(log.title);
  const { page, failure, newer, older, rewind } = usePages(path);
  const [isAsking, setAsking] = useState(false);
  const [isDownloading, setDownloading] = useState(false);
  const hasEntries = Boolean(page?.entries.length);
  const trouble = failure ? describeFailure(failure) : page && troubleOf(page);
  const save = async (): Promise<void> => {
    setDownloading(true);
    await download(path).catch(notifyFailure);
    setDownloading(false);
  };
  const clear = async (): Promise<void> => {
    await device.request("DELETE", path);
    setAsking(false);
    rewind();
  };
  // A button that leads nowhere stays, and so keeps the focus.
  const button = (text: string, onClick: (() => void) | false | undefined, name?: string): JSX.Element => (
    <button type="button" class={name} aria-disabled={!onClick} onClick={onClick || undefined}>
      {text}
    </button>
  );
  return (
    <div class="entries" aria-busy={!page && !failure}>
      {log.description && <small>{t(log.description)}</small>}
      {trouble && (
        <Banner failed text={trouble}>
          {failure && button(t("Try again"), rewind)}
        </Banner>
      )}
      {page && hasEntries && <EntryTable title={title} field={log.entry} entries={page.entries} />}
      {page && !hasEntries && <p class="muted">{t("No entries")}</p>}
      {page && (
        <div class="actions">
          {(newer || older) && (
            <span>
              {button(t("Newer"), newer)}
              {button(t("Older"), older)}
            </span>
          )}
          <span>
            {button(t("Download CSV"), hasEntries && !isDownloading && save)}
            {isAdmin() && button(`${t("Clear")}…`, (hasEntries || trouble !== "") && (() => setAsking(true)), "clear")}
          </span>
        </div>
      )}
      {isAsking && (
        <FormDialog
          title={t("Clear “{0}”?", title)}
          scope={path}
          warning={t("This cannot be undone.")}
          action={t("Clear")}
          send={clear}
          onClose={() => setAsking(false)}
        />
      )}
    </div>
  );
}

/** One line, which asks the device for nothing until it is opened. */
function LogCard(props: LogProps): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <section class="card log">
      <FoldingHeading title={t(props.log.title)} onToggle={setOpen} />
      {open && <OpenLog {...props} />}
    </section>
  );
}

/** Those that the person at this page may read. */
export function shownLogs({ logs = {} }: Module): [name: string, log: LogSchema][] {
  const mayRead = ({ access }: LogSchema): boolean =>
    isAdmin() || (live.value.info?.role === "viewer" && access !== "admin");
  return Object.entries(logs).filter(([, log]) => mayRead(log));
}

export function Logs({ module }: { module: Module }): JSX.Element {
  const cards = shownLogs(module).map(([name, log]) => {
    const path = `${module.name}/${name}`;
    return <LogCard key={path} path={path} log={log} />;
  });
  return <>{cards}</>;
}
