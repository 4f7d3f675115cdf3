/** A pointer that has moved less than this has clicked. */
const SLACK_PX = 5;
/** This close to the top or the bottom of the window, a drag scrolls. */
const EDGE_PX = 90;

/**
 * Lets the pointer that went down on a handle carry the handle's row among its siblings. The document's order stays,
 * so that the handle keeps the pointer. `drop` is not called after a click. Escape drops the row where it was.
 */
export function dragRow({ currentTarget, pointerId, clientY }: PointerEvent, drop: (position: number) => void): void {
  const handle = currentTarget as HTMLElement;
  const row = handle.closest("li, tr") as HTMLElement;
  const list = row.parentElement as HTMLElement;
  const rows = [...list.children] as HTMLElement[];
  const from = rows.indexOf(row);
  const boxes = rows.map((one) => one.getBoundingClientRect());
  const [own, first, last] = [from, 0, -1].map((index) => boxes.at(index)) as [DOMRect, DOMRect, DOMRect];
  const pitch = own.height + (boxes[1]?.top ?? 0) - first.bottom;
  const listTop = list.getBoundingClientRect().top;
  const ended = new AbortController();
  let y = clientY;
  let to: number | undefined;

  const follow = (): void => {
    if (!handle.isConnected) end();
    if (ended.signal.aborted) return;
    requestAnimationFrame(follow);
    if (to === undefined && Math.abs(y - clientY) < SLACK_PX) return;
    const wanted = y - clientY + listTop - list.getBoundingClientRect().top;
    const offset = Math.min(Math.max(wanted, first.top - own.top), last.bottom - own.bottom);
    const intoEdge = y < clientY ? Math.min(y - EDGE_PX, 0) : Math.max(y - innerHeight + EDGE_PX, 0);
    if ((wanted - offset) * intoEdge <= 0) (row.closest("dialog") ?? window).scrollBy(0, intoEdge / 5);
    // A row gives way once the carried one covers half of it.
    const shifts = boxes.map(({ top, height }, index) => {
      const middle = top + height / 2 - offset;
      return index < from ? Number(own.top < middle) : index > from ? -Number(own.bottom > middle) : 0;
    });
    to = shifts.reduce((position, shift) => position - shift, from);
    row.classList.add("carried");
    rows.forEach((one, index) => {
      one.style.translate = `0 ${one === row ? offset : (shifts[index] ?? 0) * pitch}px`;
    });
  };
  const end = (): void => {
    ended.abort();
    row.classList.remove("carried");
    for (const one of rows) one.style.translate = "";
  };
  const giveUp = (event: KeyboardEvent): void => {
    if (event.key !== "Escape") return;
    event.preventDefault(); // or a dialog would close
    end();
    drop(from);
  };
  const options = { signal: ended.signal };
  handle.setPointerCapture(pointerId);
  handle.addEventListener("pointermove", (event) => (y = event.clientY), options);
  handle.addEventListener("lostpointercapture", end, options);
  handle.addEventListener("keydown", giveUp, options);
  handle.addEventListener(
    "pointerup",
    () => {
      follow(); // no frame may have come since the last move
      end();
      if (to !== undefined) drop(to);
    },
    options,
  );
  follow();
}
