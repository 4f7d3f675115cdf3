import {
  type Client,
  type ClientOptions,
  connect,
  createClient,
  type Info,
  type Message,
  type Snapshot,
} from "../../client/index.ts";
import { createStore } from "../store.ts";
import { storedToken } from "./token.ts";

/** The client for the device that the app shows. */
export let device: Client = createClient();

export const live = createStore<Snapshot>({ status: "connecting", config: {}, state: {}, history: {} });
export const isAdmin = (): boolean => live.value.info?.role === "admin";
export const receivers: ((message: Message) => void)[] = [];

/** The firmware's version when the page was loaded. */
export let firstVersion: string | undefined;
/** When the device started, by `Date.now()`. */
export let startedAt = 0;

export function openConnection(given?: ClientOptions): void {
  const options = { token: storedToken(), ...given };
  device = createClient(options);
  const connection = connect(options);
  let known: Info | undefined;
  connection.subscribe((snapshot) => {
    const { info } = snapshot;
    if (info && info !== known) startedAt = Date.now() - info.uptime * 1000;
    known = info;
    firstVersion ??= info?.version;
    live.set(snapshot);
  });
  for (const receive of receivers) connection.onMessage(receive);
}
