import { usesCollections, usesLogs } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { shownCollections } from "../items/collection.tsx";
import { shownLogs } from "../logs/logs.tsx";
import { commandsOf } from "../modules/commands.ts";
import { membersOf, settingsIn } from "../modules/fields.ts";
import type { Module } from "../modules/modules.ts";
import type { MenuItem } from "../modules/page-file.ts";
import { Contained } from "../ui/contained.tsx";
import { Icon } from "../ui/icon.tsx";
import { route } from "../ui/route.ts";
import { t } from "../ui/texts.ts";
import { isAppLink } from "./links.ts";

function Entry({ title, href, onSelect, disabled, items }: MenuItem): JSX.Element {
  const path = route.use();
  const [open, setOpen] = useState(true);
  const folds = !href && !onSelect && items !== undefined;
  return (
    <li>
      {href && !disabled ? (
        <a
          href={href}
          target={isAppLink(href) ? undefined : "_blank"}
          rel="noreferrer"
          aria-current={href === path || href === `${path}/` ? "page" : undefined}
          onClick={() => onSelect?.()}
        >
          {title}
        </a>
      ) : (
        <button
          type="button"
          disabled={disabled}
          aria-expanded={folds ? open && !disabled : undefined}
          onClick={() => (folds ? setOpen(!open) : onSelect?.())}
        >
          {title}
          {folds && <Icon name="next" />}
        </button>
      )}
      {open && !disabled && <Entries items={items} />}
    </li>
  );
}

function Entries({ items = [] }: { items?: MenuItem[] }): JSX.Element | null {
  if (items.length === 0) return null;
  return (
    <ul>
      {items.map((item, index) => (
        <Entry key={index} {...item} />
      ))}
    </ul>
  );
}

function ModuleEntries({ module }: { module: Module }): JSX.Element {
  const { name, title, page, state } = module;
  const parts = [
    ...settingsIn(module),
    ...membersOf(state),
    ...commandsOf(module),
    ...(usesLogs ? shownLogs(module) : []),
  ];
  const hasPage =
    page.default || parts.length > 0 || (usesCollections && shownCollections(module).length > 0) || name === "system";
  return <Entries items={page.useMenu?.() ?? (hasPage ? [{ title: t(title), href: `/${name}` }] : [])} />;
}

export function Menu({ modules, onChoose }: { modules: Module[]; onChoose: () => void }): JSX.Element {
  const noteChoice = ({ target }: Event): void => {
    if ((target as Element).closest("a,button:not([aria-expanded])")) onChoose();
  };
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the keyboard clicks the links and buttons inside
    <nav aria-label={t("Menu")} onClick={noteChoice}>
      <Entries items={[{ title: t("Dashboard"), href: "/" }]} />
      {modules.map((module) => (
        <Contained key={module.name}>
          <ModuleEntries module={module} />
        </Contained>
      ))}
    </nav>
  );
}
