import { type PageProps, useItemCommand, useItems } from "espalier/app";

export default function Yard({ path, children }: PageProps) {
  const beds = useItems("yard", "beds");
  const run = useItemCommand("yard", "beds", "run");
  if (path !== "own") return children;
  return beds.map(({ id, name, running }) => (
    <button key={id} type="button" aria-pressed={running} onClick={() => run(id, { minutes: 5 })}>
      {name}
    </button>
  ));
}
