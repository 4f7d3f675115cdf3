import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "./icon.tsx";

/** A card's heading that hides the rest of the card until it is pressed. */
export function FoldingHeading({ title }: { title: string }): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <h2>
      <button type="button" class="opener" aria-expanded={open} onClick={() => setOpen(!open)}>
        <span>{title}</span>
        <Icon name="next" />
      </button>
    </h2>
  );
}
