import { type MenuItem, type PageProps, t } from "espalier/app";
import type { ComponentChildren } from "preact";
import { useLayoutEffect } from "preact/hooks";

// The device answers /shelly itself. With a final slash, a reload or a bookmark gets the app.
const PAGE = "/shelly/";

export const useMenu = (): MenuItem[] => [{ title: t("Shelly"), href: PAGE }];

export default function ShellyPage({ children }: PageProps): ComponentChildren {
  useLayoutEffect(() => history.replaceState(null, "", PAGE), []);
  return children;
}
