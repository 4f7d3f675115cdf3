/** A message from `/ws`. */
export interface Message {
  type: string;
  [member: string]: unknown;
}

export interface SocketEvents {
  message(message: Message): void;
  /** The connection has ended or could not be made. `full`: the device has no room for one more client. */
  drop(full: boolean): void;
}

/** The device sends something every 5 s. One that lost power closes nothing, so only silence reveals it. */
const SILENCE_MS = 12_000;
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 8000;
const TRY_AGAIN_LATER = 1013;

function parse(text: string): Message | undefined {
  try {
    const message = JSON.parse(text);
    return typeof message.type === "string" ? message : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps a WebSocket open until the returned function is called. */
export function keepOpen(url: string, events: SocketEvents): () => void {
  let socket: WebSocket;
  let timer: ReturnType<typeof setTimeout>;
  let wait = FIRST_WAIT_MS;

  const schedule = (action: () => void, delay: number): void => {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  };
  const close = (): void => {
    clearTimeout(timer);
    socket.onmessage = socket.onclose = null;
    socket.close();
  };
  const drop = (event?: CloseEvent): void => {
    close();
    // The spread keeps the tabs of a restarted device from returning together.
    schedule(open, wait * (1 + Math.random() / 4));
    wait = Math.min(wait * 2, LONGEST_WAIT_MS);
    events.drop(event?.code === TRY_AGAIN_LATER);
  };
  const open = (): void => {
    socket = new WebSocket(url);
    socket.onerror = () => {}; // it closes next
    socket.onclose = drop;
    socket.onmessage = ({ data }) => {
      schedule(drop, SILENCE_MS);
      const message = parse(data);
      if (message?.type === "synced") wait = FIRST_WAIT_MS;
      if (message) events.message(message);
    };
    schedule(drop, SILENCE_MS);
  };
  open();
  return close;
}
