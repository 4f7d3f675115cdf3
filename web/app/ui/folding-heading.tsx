import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon } from "./icon.tsx";

/** A card's heading that hides the rest of the card until it is pressed. */
export function FoldingHeading({
  title,
  onToggle,
}: {
  title: string;
  onToggle?: (open: boolean) => void;
}): JSX.Element {
  const [open, setOpen] = useState(false);
  const toggle = (): void => {
    setOpen(!open);
    onToggle?.(!open);
  };
  return (
    <h2>
      <button type="button" class="opener" aria-expanded={open} onClick={toggle}>
        <span>{title}</span>
        <Icon name="next" />
      </button>
    </h2>
  );
}
