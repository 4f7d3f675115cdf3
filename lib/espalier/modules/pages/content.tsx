import { device, notifyFailure } from "espalier/app";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Screen, Sent } from "./feed.ts";
import { afterIncludes, loadFailure } from "./scripts.ts";

/** The client's types know only the modules that are enabled. */
export const tell = (command: string, body: object): Promise<unknown> =>
  device.request("POST", `pages/${command}`, { body });

async function htmlOf(name: string, file: string | undefined): Promise<string> {
  if (!file) return device.request("GET", `pages/html/${name}`);
  const answer = await fetch(file).catch(() => undefined);
  if (!answer?.ok) throw loadFailure(file);
  return answer.text();
}

/** What each element was given last, or "typing" while its user is at it. */
const given = new WeakMap<Element, Sent | "typing" | undefined>();

function fill(root: Element, { placeholders, disabled }: Screen): void {
  for (const element of root.querySelectorAll<HTMLInputElement>("[data-placeholder]")) {
    const sent = placeholders.get(element.dataset.placeholder as string);
    if (!sent || given.get(element) === sent || given.get(element) === "typing") continue;
    given.set(element, sent);
    const [text] = sent;
    if (element.type === "checkbox") element.checked = text === "true" || text === "1";
    else if (element.type === "radio") element.checked = text === element.value;
    else if (element.matches("input,select,textarea")) element.value = text;
    else if (element.matches("progress,meter")) element.setAttribute("value", text);
    else element.textContent = text;
  }
  for (const element of root.querySelectorAll<HTMLButtonElement>("[id],[data-action]")) {
    const states = [element.id, element.dataset.action ?? ""].map((name) => disabled.get(name));
    if (states.every((state) => state === undefined)) continue;
    element.toggleAttribute("disabled" in element ? "disabled" : "inert", states.includes(true));
  }
}

interface ContentProps {
  name: string;
  screen: Screen;
  /** Left out in a pop-up, whose controls wait for its form to be sent. */
  isPage?: boolean;
  onAction: (name: string) => void;
}

/** The firmware's HTML for a page or a pop-up, kept in step with the device. */
export function Content({ name, screen, isPage, onAction }: ContentProps): JSX.Element {
  const root = useRef<HTMLDivElement>(null);
  const [html, setHtml] = useState<string>();
  const refresh = useRef(() => {});
  refresh.current = () => root.current && fill(root.current, screen);
  useLayoutEffect(() => void refresh.current());

  // The dialog has opened before its controls were there.
  useLayoutEffect(() => {
    if (html && !isPage) root.current?.querySelector<HTMLElement>("input,select,textarea")?.focus();
  }, [html, isPage]);

  // Each connection has new entries, and may be to new firmware.
  useEffect(() => {
    const load = async (): Promise<void> => {
      setHtml(await htmlOf(name, screen.entries.get(name)?.[3]));
      // Nobody has asked for this, so nobody is told when it fails.
      if (isPage) afterIncludes(() => void (root.current && tell("loaded", { name }).catch(() => {})));
    };
    load().catch(notifyFailure);
  }, [name, isPage, screen.entries]);

  const onChange = ({ target }: Event): void => {
    const control = target as HTMLInputElement;
    const placeholder = control.dataset.placeholder;
    if (!placeholder || !isPage) return;
    given.set(control, screen.placeholders.get(placeholder));
    const text = control.type === "checkbox" ? String(control.checked) : control.value;
    tell("input", { name: placeholder, text }).catch((failure) => {
      notifyFailure(failure);
      // A text stays, to be mended. A switch must not show what the device has refused.
      if (control.type !== "checkbox") return;
      given.delete(control);
      refresh.current();
    });
  };
  const onClick = (event: Event): void => {
    const action = (event.target as Element).closest<HTMLElement>("[data-action]")?.dataset.action;
    if (!action) return;
    event.preventDefault();
    onAction(action);
  };
  return (
    // biome-ignore lint/a11y: the events are those of the controls inside
    <div
      ref={root}
      class="pages-content"
      aria-busy={html === undefined}
      onInput={({ target }) => given.set(target as Element, "typing")}
      onFocusOut={({ target }) =>
        isPage && given.get(target as Element) === "typing" && given.delete(target as Element)
      }
      onChange={onChange}
      onClick={onClick}
      // The firmware's author wrote it, and no value is ever put in
      dangerouslySetInnerHTML={{ __html: html ?? "" }}
    />
  );
}
