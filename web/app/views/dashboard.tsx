import { usesCollections } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { ItemsOverview, liveCollections } from "../items/overview.tsx";
import { membersOf } from "../modules/fields.ts";
import type { Module } from "../modules/modules.ts";
import { ModuleReadings } from "../readings/readings.tsx";
import { Contained } from "../ui/contained.tsx";
import { Icon } from "../ui/icon.tsx";
import { t } from "../ui/texts.ts";

const hasState = (module: Module): boolean =>
  membersOf(module.state).length > 0 || (usesCollections && liveCollections(module).length > 0);

function ModuleCard({ module }: { module: Module }): JSX.Element {
  const { Card } = module.page;
  const generated = hasState(module) && (
    <section class="card">
      <h2>
        <a href={`/${module.name}`}>
          {t(module.title)}
          <Icon name="next" />
        </a>
      </h2>
      <ModuleReadings module={module} />
      {usesCollections && <ItemsOverview module={module} />}
    </section>
  );
  return <Contained>{Card ? <Card>{generated}</Card> : generated}</Contained>;
}

export function Dashboard({ modules }: { modules: Module[] }): JSX.Element {
  const shown = modules.filter((module) => module.started && (module.page.Card || hasState(module)));
  if (shown.length === 0)
    return <p class="muted">{t("This device has no live values. Its settings are in the menu.")}</p>;
  return (
    <div class="cards">
      {shown.map((module) => (
        <ModuleCard key={module.name} module={module} />
      ))}
    </div>
  );
}
