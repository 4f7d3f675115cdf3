import { Dialog, defineFeed, navigate, notify, type PageProps, useCommand, useSettings, useTitle } from "espalier/app";
import { useState } from "preact/hooks";

const useLines = defineFeed<string[], { type: string; text: string }>([], (lines, { type, text }) =>
  type === "line" ? [...lines, text] : lines,
);

export const useMenu = () => [
  {
    title: `Log (${useLines().length})`,
    items: [
      { title: "Lines", href: "/log/lines/all" },
      { title: "Raw", href: "/api/log" },
      { title: "Greet", onSelect: () => notify("Hello <i>there</i>", { seconds: 1 }) },
      { title: "Locked", href: "/log/locked", disabled: true },
    ],
  },
];

export const Card = () => <p class="card">Last line: {useLines().at(-1)}</p>;

export function Overlay() {
  const [closed, setClosed] = useState(false);
  if (!useLines().includes("pop") || closed) return null;
  return (
    <Dialog title="Popped up" onClose={() => setClosed(true)}>
      <button type="button" onClick={() => navigate("/log/popped")}>
        Go
      </button>
    </Dialog>
  );
}

export default function Log({ path }: PageProps) {
  const [{ level }, save] = useSettings("log");
  const add = useCommand("log", "add");
  const lines = useLines();
  useTitle(`Log at ${path}`);
  if (path === "faulty") throw new Error("a slip");
  return (
    <section class="card">
      <p data-testid="lines">{lines.join(" ")}</p>
      <button type="button" onClick={() => add({ text: "more" })}>
        More
      </button>{" "}
      <button type="button" onClick={() => save({ level: level + 1 })}>
        Level {level}
      </button>
    </section>
  );
}
