import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Icon } from "./icon.tsx";

interface ItemCardProps {
  label: string;
  /** What it says while it is collapsed. */
  summary: ComponentChildren;
  grip: ComponentChildren;
  /** Its path in the form that it is in. */
  name?: string;
  startsOpen?: boolean;
  /** Whether controls that were shown have something to remember while it is collapsed. */
  keepsBody: boolean;
  children: ComponentChildren;
}

/** An item of a list: one line that opens into a card. Its children are not rendered before it is opened. */
export function ItemCard(props: ItemCardProps): JSX.Element {
  const { label, summary, grip, name, startsOpen = false, keepsBody, children } = props;
  const [open, setOpen] = useState(startsOpen);
  const hasBody = useRef(false);
  hasBody.current = open || (hasBody.current && keepsBody);
  return (
    <li class="item">
      <div class="head">
        {grip}
        <h3>
          <button type="button" class="opener" name={name} aria-expanded={open} onClick={() => setOpen(!open)}>
            <span>
              <b>{label}</b> {!open && summary}
            </span>
            <Icon name="next" />
          </button>
        </h3>
      </div>
      {hasBody.current && (
        // biome-ignore lint/a11y/useSemanticElements: it holds readings and forms too
        <div class="body" role="group" aria-label={label} hidden={!open}>
          {children}
        </div>
      )}
    </li>
  );
}

/** Opens the cards in a form that hide the field at `path`, from the outside in. */
export async function reveal(form: HTMLFormElement, path: string): Promise<void> {
  const closed = [...form.querySelectorAll<HTMLButtonElement>(".opener[aria-expanded=false]")];
  const opener = closed.find(({ name }) => !name || `${path}/`.startsWith(`${name}/`));
  if (!opener) return;
  opener.click();
  await new Promise((rendered) => setTimeout(rendered));
  if (opener.ariaExpanded === "true") await reveal(form, path);
}
