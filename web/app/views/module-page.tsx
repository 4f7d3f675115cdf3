import { usesCollections, usesLogs } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { isAdmin, live } from "../device/connection.ts";
import { settingsOf } from "../device/settings.ts";
import { CommandRows } from "../form/commands.tsx";
import { SettingsForm } from "../form/settings-form.tsx";
import { Collections, shownCollections } from "../items/collection.tsx";
import { CommandBar } from "../items/command-bar.tsx";
import { Logs } from "../logs/logs.tsx";
import { commandsOf } from "../modules/commands.ts";
import { membersOf, settingsIn } from "../modules/fields.ts";
import type { Module } from "../modules/modules.ts";
import { ModuleReadings, Readings } from "../readings/readings.tsx";
import { Banner } from "../ui/banner.tsx";
import { FoldingHeading } from "../ui/folding-heading.tsx";
import { t } from "../ui/texts.ts";
import { SystemFacts } from "./system.tsx";

export function ModulePage({ module, path }: { module: Module; path: string }): JSX.Element {
  const { name, description, config, state, started, error = "" } = module;
  const Own = module.page.default;
  const hasItems = usesCollections && shownCollections(module).length > 0;
  const [hasState, hasCommands] = [membersOf(state).length > 0, commandsOf(module).length > 0];
  const hasNoParts = !Own && !hasItems && name !== "system" && !hasState && !hasCommands;
  // Items make a page long, so there the commands join the state at its top, and the settings start collapsed.
  const heading = hasItems ? <FoldingHeading title={t("Settings")} /> : <h2>{t("Settings")}</h2>;
  // A module that did not start keeps its form, since a setting may be the cause.
  const generated = (
    <>
      {name === "system" && <SystemFacts />}
      {started && (hasState || (hasItems && hasCommands)) && (
        <section class="card">
          <h2>{hasState ? t("Status") : t("Actions")}</h2>
          <ModuleReadings module={module} />
          {hasItems && <CommandBar module={name} parts={module} />}
        </section>
      )}
      {usesCollections && <Collections module={module} />}
      {config &&
        settingsIn(module).length > 0 &&
        (isAdmin() ? (
          <SettingsForm module={name} field={config} heading={heading} />
        ) : (
          <section class="card">
            {heading}
            <Readings field={config} value={settingsOf(name).value} />
          </section>
        ))}
      {started && hasCommands && !hasItems && (
        <section class="card">
          <h2>{t("Actions")}</h2>
          <CommandRows module={name} parts={module} />
        </section>
      )}
      {usesLogs && started && <Logs module={module} />}
    </>
  );
  return (
    <div class="page">
      {description && <p class="muted">{t(description)}</p>}
      {!started && <Banner failed text={t("This module did not start: {0}", t(error))} />}
      {hasNoParts && live.value.info?.role === "guest" && <p>{t("Log in to see this page.")}</p>}
      {Own && started ? <Own path={path}>{generated}</Own> : generated}
    </div>
  );
}
