import { connect, createClient } from "espalier/client";
import { createApp, h, ref, shallowRef, type VNode } from "vue";

const device = createClient();
const live = connect();
const snapshot = shallowRef(live.snapshot);
live.subscribe((next) => {
  snapshot.value = next;
});

const failure = ref("");
// Kept apart from the device's value, so that a push does not move the slider under the hand.
const dragged = ref<number>();

async function attempt(request: Promise<unknown>): Promise<void> {
  failure.value = await request.then(
    () => "",
    (error: Error) => error.message,
  );
}

function slider(brightness: number): VNode {
  return h("input", {
    type: "range",
    value: dragged.value ?? brightness,
    onInput: ({ target }: Event) => {
      dragged.value = (target as HTMLInputElement).valueAsNumber;
    },
    onChange: () => attempt(device.update("lamp", { brightness: dragged.value })),
    onBlur: () => {
      dragged.value = undefined;
    },
  });
}

function render(): VNode[] {
  const { status, config, state } = snapshot.value;
  if (status !== "online" || !config.lamp || !state.lamp) return [h("h1", "Connecting…")];
  const { brightness } = config.lamp.value;
  return [
    h("h1", state.lamp.on ? `The lamp is on, at ${brightness} %` : "The lamp is off"),
    h("p", h("label", ["Brightness ", slider(brightness)])),
    h("button", { onClick: () => attempt(device.call("lamp", "toggle")) }, "Switch"),
    h("p", { role: "alert" }, failure.value),
  ];
}

createApp({ render }).mount("main");
