import type { ComponentChildren } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { t } from "../texts.ts";

/** Keeps a fault in one module's page from taking the app down. */
export function Contained({ children }: { children: ComponentChildren }): ComponentChildren {
  const [error] = useErrorBoundary((cause) => console.error(cause));
  if (!error) return children;
  return (
    <p class="banner failed" role="alert">
      {t("This part could not be shown: {0}", String(error))}
    </p>
  );
}
