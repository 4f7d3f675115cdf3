import type { JSX } from "preact";
import { live } from "../device/connection.ts";
import { membersOf } from "../modules/fields.ts";
import { type Collection, collectionsIn, itemsOf } from "../modules/items.ts";
import type { Module } from "../modules/modules.ts";
import { Summary } from "../readings/summary.tsx";
import { t } from "../ui/texts.ts";

/** The collections whose items have state to show. */
export const liveCollections = (module: Module): Collection[] =>
  collectionsIn(module.name, module).filter(({ state }) => membersOf(state).length > 0);

/** For the dashboard: a tile for each item, with what its collapsed card says. */
export function ItemsOverview({ module }: { module: Module }): JSX.Element {
  live.use();
  const groups = liveCollections(module).map((collection) => {
    const items = itemsOf(collection);
    return (
      <div key={collection.name} class="group tiles">
        <h3>{t(collection.title)}</h3>
        {items.length === 0 && <p class="muted">{t("None yet")}</p>}
        {items.map(({ id, label, state, config }) => (
          <dl key={id}>
            <dt>{label}</dt>
            <dd>
              <Summary
                state={collection.state}
                stateValue={state}
                config={collection.config}
                configValue={config}
                label={collection.label}
              />
            </dd>
          </dl>
        ))}
      </div>
    );
  });
  return <>{groups}</>;
}
