import { defineFeed, notifyFailure, type PageProps, t, transfer } from "espalier/app";
import type { JSX, TargetedKeyboardEvent } from "preact";
import { useState } from "preact/hooks";

interface Event {
  type: string;
  lost: number;
  text: string;
  level: string;
  uptimeMs: number;
}

const MAX_SHOWN = 50_000;

// Both outlast a visit to another page.
let shown = "";
const typed: string[] = [];
let recalled = 0;

const show = (text: string): string => (shown = (shown + text).slice(-MAX_SHOWN));
/** The raw stream may have left a line open. */
const showLines = (text: string): string => show(shown && !shown.endsWith("\n") ? `\n${text}` : text);

const useEvents = defineFeed<string, Event>("", (_, { type, lost, text, level, uptimeMs }) => {
  if (type === "synced") shown = "";
  if (type !== "log" && type !== "raw") return shown;
  if (lost) showLines("…\n");
  return level ? showLines(`${(uptimeMs / 1000).toFixed(3)} ${level}: ${text}\n`) : show(text);
});

export default function ConsolePage({ children }: PageProps): JSX.Element {
  const [, redraw] = useState({});
  useEvents();

  /** The device does the work. Its first line is the completed input, or what may be kept of an entered one. */
  async function send(input: HTMLInputElement, key: string): Promise<void> {
    const { value } = input;
    if (key === "Enter") input.value = "";
    const answer = await (await transfer("POST", `console/run?key=${key}`, new Blob([value]))).text();
    const [line = ""] = answer.split("\n");
    if (key === "Enter") recalled = line && line !== typed.at(-1) ? typed.push(line) : typed.length;
    else if (input.value === value) input.value = line;
    if (key === "Enter" || answer !== `${line}\n`) showLines(`> ${answer}`);
    redraw({});
  }

  function onKeyDown(event: TargetedKeyboardEvent<HTMLInputElement>): void {
    const { key, currentTarget: input } = event;
    const step = key === "ArrowUp" ? -1 : Number(key === "ArrowDown");
    if (step) {
      recalled = Math.max(0, Math.min(typed.length, recalled + step));
      input.value = typed[recalled] ?? "";
    } else if (key === "Enter" || (key === "Tab" && input.value && !event.shiftKey)) {
      send(input, key).catch(notifyFailure);
    } else return;
    event.preventDefault();
  }

  return (
    <>
      <section class="card" style="font:0.8125rem/1.5 monospace">
        {/* In reverse, a box stays scrolled to its end while it grows. */}
        <div
          role="log"
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
          tabIndex={0}
          style="display:flex;flex-direction:column-reverse;height:50vh;overflow:auto;white-space:pre-wrap;margin-bottom:1rem"
        >
          {shown}
        </div>
        <input
          aria-label={t("Console")}
          placeholder="help"
          autocapitalize="off"
          autocomplete="off"
          spellcheck={false}
          style="width:100%"
          onKeyDown={onKeyDown}
        />
      </section>
      {children}
    </>
  );
}
