import { Dialog, device, type MenuItem, notifyFailure, type PageProps, t, transfer, useRole } from "espalier/app";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import "./page.css";

interface Listing {
  total: number;
  free: number;
  entries: { name: string; size?: number }[];
  next?: number;
}

interface Draft {
  name: string;
  stored: string;
  typed: string;
}

/** By folder. A login that ends takes the page away, and the next one finds the open editor here. */
const drafts = new Map<string, Draft | undefined>();

const LARGEST_TO_EDIT = 65_536;

const kilobytes = (size: number): string => `${Math.ceil(size / 1024)} kB`;

/** A text box has only \n. */
const asTyped = (text: string): string => text.replace(/\r\n?/g, "\n");

function Button({ text, name, onClick }: { text: string; name?: string; onClick: () => unknown }): JSX.Element {
  return (
    <button type="button" aria-label={name && `${t(text)} ${name}`} onClick={onClick}>
      {t(text)}
    </button>
  );
}

export const useMenu = (): MenuItem[] => (useRole() === "admin" ? [{ title: t("Files"), href: "/files" }] : []);

export default function Page({ path }: PageProps): JSX.Element {
  if (useRole() !== "admin") return <p>{t("This page is for administrators.")}</p>;
  return <Folder key={path} folder={`files/${path}`.replace(/\/?$/, "/")} />;
}

function Folder({ folder }: { folder: string }): JSX.Element {
  const [listing, setListing] = useState<Listing>();
  const [progress, setProgress] = useState<number>();
  const [edited, setEdited] = useState(drafts.get(folder));
  drafts.set(folder, edited);
  const at = (name: string): string => folder + encodeURIComponent(name);

  const list = async (from = 0): Promise<Listing> => {
    const page = await device.request<Listing>("GET", `${folder}?from=${from}`);
    if (page.next) page.entries.push(...(await list(page.next)).entries);
    return page;
  };
  const act = (work?: () => unknown) => async () => {
    await (async () => work?.())().catch(notifyFailure);
    setProgress(undefined);
    await list().then(setListing, notifyFailure);
  };
  useEffect(() => void act()(), []);

  const upload = async (input: HTMLInputElement): Promise<void> => {
    const files = [...(input.files as FileList)];
    input.value = "";
    for (const file of files) {
      if (listing?.entries.some(({ name }) => name === file.name) && !confirm(t("Replace {0}?", file.name))) continue;
      await transfer("PUT", at(file.name), file, setProgress);
    }
  };
  const makeFolder = (): unknown => {
    const name = prompt(t("New folder"));
    return name && device.request("PUT", `${at(name)}?folder=yes`);
  };
  const download = async (name: string): Promise<void> => {
    const href = URL.createObjectURL(await transfer("GET", at(name)));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    URL.revokeObjectURL(href);
  };
  const edit = async (name: string): Promise<void> => {
    const bytes = await (await transfer("GET", at(name))).arrayBuffer();
    const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
    if (/[\0\ufffd]/.test(text)) throw new Error("This is not UTF-8 text");
    setEdited({ name, stored: text, typed: asTyped(text) });
  };
  const save = async ({ name, stored, typed }: Draft): Promise<void> => {
    await transfer("PUT", at(name), new Blob([stored.includes("\r\n") ? typed.replaceAll("\n", "\r\n") : typed]));
    close();
  };
  const close = (): void => setEdited(undefined);
  const cancel = (): void => {
    if (!edited || edited.typed === asTyped(edited.stored) || confirm(t("Leave without saving?"))) close();
  };

  return (
    <section class="card files">
      <h2>{decodeURIComponent(folder.slice(5))}</h2>
      {listing && <small>{t("{0} of {1} free", kilobytes(listing.free), kilobytes(listing.total))}</small>}
      {folder !== "files/" && (
        <p class="row">
          <a href={`/${folder.replace(/\/[^/]+\/$/, "")}`}>{t("Up")}</a>
        </p>
      )}
      {listing?.entries.map(({ name, size }) => (
        <p key={name} class="row">
          {size === undefined ? (
            <a href={`/${at(name)}`}>{name}/</a>
          ) : (
            <>
              <span>
                {name}
                <small>{kilobytes(size)}</small>
              </span>
              {size <= LARGEST_TO_EDIT && <Button text="Edit" name={name} onClick={act(() => edit(name))} />}
              <Button text="Download" name={name} onClick={act(() => download(name))} />
            </>
          )}
          <Button
            text="Delete"
            name={name}
            onClick={act(() => confirm(t("Delete {0}?", name)) && device.request("DELETE", at(name)))}
          />
        </p>
      ))}
      <p class="row">
        <label>
          {t("Upload")}
          <input type="file" multiple onChange={({ currentTarget }) => act(() => upload(currentTarget))()} />
          {progress !== undefined && <progress aria-label={t("Upload")} value={progress} />}
        </label>
        <Button text="New folder" onClick={act(makeFolder)} />
      </p>
      {edited && (
        <Dialog title={edited.name} onClose={cancel}>
          <textarea
            aria-label={edited.name}
            rows={16}
            value={edited.typed}
            onInput={({ currentTarget }) => setEdited({ ...edited, typed: currentTarget.value })}
          />
          <p class="actions">
            <Button text="Cancel" onClick={cancel} />
            <Button text="Save" onClick={act(() => save(edited))} />
          </p>
        </Dialog>
      )}
    </section>
  );
}
