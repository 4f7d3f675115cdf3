import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { dragRow } from "./drag.ts";
import { t } from "./texts.ts";

export function moved<T>(list: readonly T[], from: number, to: number): T[] {
  const rest = list.filter((_, index) => index !== from);
  return [...rest.slice(0, to), list[from] as T, ...rest.slice(to)];
}

interface GripProps {
  label: string;
  position: number;
  count: number;
  onMove: (position: number) => void;
  /** The path of the row, if errors of the row as a whole should lead here. */
  name?: string;
}

const Shape = ({ path }: { path: string }): JSX.Element => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={path} />
  </svg>
);

/**
 * Moves the `li` or `tr` that it is in: by a drag, or with the arrow keys, Home and End.
 * A click shows two buttons, for those who cannot drag and for screen readers, which keep the arrow keys to themselves.
 */
export function Grip(props: GripProps): JSX.Element {
  const { label, position, count, name } = props;
  const [expanded, setExpanded] = useState(false);
  const handle = useRef<HTMLButtonElement>(null);
  const latest = useRef(props); // a drag outlasts renders
  latest.current = props;
  const wasDragged = useRef(false);
  const move = (to: number): void => {
    const { position, count, onMove } = latest.current;
    if (to === position || to < 0 || to >= count) return;
    onMove(to);
    requestAnimationFrame(() => handle.current?.scrollIntoView({ block: "nearest" }));
  };
  const press = (event: KeyboardEvent): void => {
    const to = { ArrowUp: position - 1, ArrowDown: position + 1, Home: 0, End: count - 1 }[event.key];
    if (to === undefined && !(expanded && event.key === "Escape")) return;
    event.preventDefault();
    if (to !== undefined) move(to);
    else {
      handle.current?.focus();
      setExpanded(false);
    }
  };
  const grab = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    wasDragged.current = false;
    handle.current?.focus();
    dragRow(event, (to) => {
      wasDragged.current = true;
      move(to);
    });
  };
  const step = (text: string, to: number, path: string): JSX.Element => (
    <button
      type="button"
      class="plain"
      aria-label={text}
      aria-disabled={to < 0 || to >= count}
      onClick={() => move(to)}
    >
      <Shape path={path} />
    </button>
  );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the events come from the buttons inside
    <span
      class="grip"
      onKeyDown={press}
      // Safari gives a clicked button no focus, and takes it from where it was.
      onMouseDown={(event) => event.preventDefault()}
      onFocusOut={({ currentTarget: all }) => setTimeout(() => all.matches(":focus-within") || setExpanded(false))}
    >
      <button
        type="button"
        class="plain"
        ref={handle}
        name={name}
        aria-label={t("Move {0}", label)}
        title={t("Drag, or press the arrow keys")}
        aria-expanded={expanded}
        onPointerDown={grab}
        onClick={({ detail }) => setExpanded(!expanded && !(detail && wasDragged.current))}
      >
        <Shape path="M9 6h0M15 6h0M9 12h0M15 12h0M9 18h0M15 18h0" />
      </button>
      {expanded && (
        <span>
          {step(t("Move up"), position - 1, "M12 19V5M6 11l6-6 6 6")}
          {step(t("Move down"), position + 1, "M12 5v14M6 13l6 6 6-6")}
        </span>
      )}
    </span>
  );
}

interface Reordering {
  gripAt(position: number, label: string, name?: string): JSX.Element;
  /** Render it once, beside the list. It tells a screen reader of each move. */
  announcer: JSX.Element;
}

/** For the component that renders a list of `count` rows with keys. */
export function useReordering(count: number, onMove: (from: number, to: number) => void): Reordering {
  const [said, say] = useState("");
  // In a browser without `moveBefore`, an element that is moved loses the focus.
  const focused = document.activeElement as HTMLElement | null;
  useLayoutEffect(() => {
    if (document.activeElement === document.body) focused?.focus({ preventScroll: true });
  });
  return {
    gripAt(position, label, name) {
      const move = (to: number): void => {
        onMove(position, to);
        say(t("{0} is now at position {1} of {2}.", label, to + 1, count));
      };
      return <Grip label={label} position={position} count={count} name={name} onMove={move} />;
    },
    announcer: (
      <span class="unseen" aria-live="assertive">
        {said}
      </span>
    ),
  };
}
