export { device, setToken } from "./device/connection.ts";
export { defineFeed } from "./device/feed.ts";
export { useCommand, useDeviceState, useRole, useSettings } from "./device/hooks.ts";
export { transfer } from "./device/transfer.ts";
export type { MenuItem, PageProps } from "./page-file.ts";
export { Chart } from "./readings/chart.tsx";
export { Dialog } from "./shell/dialog.tsx";
export { notify, notifyFailure } from "./shell/notices.tsx";
export { navigate, useTitle } from "./shell/route.ts";
// Last, because it imports the modules' pages, which use the above while they load.
export { start } from "./start.tsx";
export { t } from "./texts.ts";
