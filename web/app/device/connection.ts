import { usesCollections } from "virtual:espalier/forms";
import {
  type Client,
  type ClientOptions,
  createClient,
  type Info,
  type Live,
  type Message,
  type Snapshot,
} from "../../client/index.ts";
import { followDevice } from "../../client/live.ts";
import { joinItems } from "../../client/live-items.ts";
import { createStore } from "../ui/store.ts";
import { keyFor, showTokenToFiles, storedToken, storeToken } from "./token.ts";

/** The client for the device that the app shows. */
export let device: Client = createClient();

export const live = createStore<Snapshot>({ status: "connecting", config: {}, state: {}, history: {} });
export const isAdmin = (): boolean => live.value.info?.role === "admin";
export const receivers: ((message: Message) => void)[] = [];

/** Whether the device has had another firmware or another app since the page was loaded. */
export const updated = createStore(false);
/** When the device started, by `Date.now()`. */
export let startedAt = 0;

/** The device drops every connection when anyone's login ends. They are back before this. */
const GRACE_MS = 1500;

let connection: Live | undefined;
let known: Info | undefined;
let grace: ReturnType<typeof setTimeout>;

/** A new app need not come with a new version or schema, so the page looks for its own code in what is served now. */
async function lookForNewApp(): Promise<void> {
  const script = document.querySelector("script[type=module]");
  const answer = await fetch("/");
  const html = await answer.text();
  if (answer.ok && script && !html.includes(script.getAttribute("src") ?? script.innerHTML)) updated.set(true);
}

function follow(snapshot: Snapshot): void {
  const { info, status } = snapshot;
  if (info && info !== known) {
    startedAt = Date.now() - info.uptime * 1000;
    if (known && known.version !== info.version) updated.set(true);
    known = info;
  }
  clearTimeout(grace);
  if (status === "offline" && live.value.status === "online") grace = setTimeout(live.set, GRACE_MS, snapshot);
  else live.set(snapshot);
}

function connectWith(options: ClientOptions): void {
  device = createClient(options);
  if (!device.url || device.url === location.origin) showTokenToFiles(device.token);
  connection?.close();
  connection = followDevice(options, usesCollections ? joinItems : undefined);
  connection.subscribe(follow);
  for (const receive of receivers) connection.onMessage(receive);
}

export function openConnection(given?: ClientOptions): void {
  const { url } = createClient(given);
  let wasConnected = false;
  receivers.push(({ type }) => {
    if (type !== "synced") return;
    if (wasConnected) lookForNewApp().catch(() => {});
    wasConnected = true;
  });
  connectWith({ url, token: given?.token ?? storedToken(url) });
  addEventListener("storage", ({ key }) => key === keyFor(url) && connectWith({ url, token: storedToken(url) }));
}

/** Goes on with the token of a login, in every tab. Without one, it forgets the token and loads the app anew. */
export function setToken(token = ""): void {
  storeToken(device.url, token);
  connectWith({ url: device.url, token });
  if (!token) location.reload();
}
