export { device, setToken } from "./device/connection.ts";
export { defineFeed } from "./device/feed.ts";
export { useCommand, useDeviceState, useRole, useSettings } from "./device/hooks.ts";
export { transfer } from "./device/transfer.ts";
export { useItemCommand, useItems } from "./items/hooks.ts";
export type { MenuItem, PageProps } from "./modules/page-file.ts";
export { Chart } from "./readings/chart.tsx";
export { Dialog } from "./ui/dialog.tsx";
export { notify, notifyFailure } from "./ui/notices.tsx";
export { navigate, useTitle } from "./ui/route.ts";
export { t } from "./ui/texts.ts";

// Last, because it imports the modules' pages, which use the above while they load.
// The blank line keeps Biome from sorting it.

export { start } from "./start.tsx";
