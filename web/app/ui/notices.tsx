import type { JSX } from "preact";
import type { DeviceError } from "../../client/index.ts";
import { IconButton } from "./icon.tsx";
import { createStore } from "./store.ts";
import { t } from "./texts.ts";

interface Notice {
  text: string;
  error: boolean;
  dismiss: () => void;
}

const MOST_SHOWN = 4;
const notices = createStore<Notice[]>([]);

/** Shows a message on any page, for 4 seconds, or an error for 10; with 0 it stays. The result takes it away. */
export function notify(
  text: string,
  { error = false, seconds = error ? 10 : 4 }: { error?: boolean; seconds?: number } = {},
): () => void {
  const dismiss = (): void => notices.set(notices.value.filter((notice) => notice.dismiss !== dismiss));
  const others = notices.value.filter((notice) => notice.text !== text);
  notices.set([...others, { text, error, dismiss }].slice(-MOST_SHOWN));
  // A longer delay would overflow, and fire at once.
  if (seconds > 0) setTimeout(dismiss, Math.min(seconds * 1000, 2 ** 31 - 1));
  return dismiss;
}

/** The device's words as a sentence. */
export function sentenceOf(message: string): string {
  return t(message).replace(/^./, (first) => first.toUpperCase());
}

export function describeFailure({ message, path, status }: Error & Partial<DeviceError>): string {
  if (status === 507 && /\bsettings\b/.test(message))
    return t("The device has no room for this. Remove or shorten something else first.");
  return path && status === 400 ? `${path}: ${t(message)}` : sentenceOf(message);
}

/** Shows what a request, or any other work, has failed with. */
export function notifyFailure(failure: Error): undefined {
  notify(describeFailure(failure), { error: true });
}

export function Notices(): JSX.Element {
  return (
    <div class="notices" role="log">
      {notices.use().map(({ text, error, dismiss }) => (
        <div key={text} class={error ? "notice failed" : "notice"} role={error ? "alert" : undefined}>
          <span>{text}</span>
          <IconButton icon="close" label={t("Dismiss")} onClick={dismiss} />
        </div>
      ))}
    </div>
  );
}
