import type { JSX } from "preact";
import type { ModuleSchema } from "../../client/index.ts";
import { CommandButton, CommandRows, type CommandRowsProps } from "../form/commands.tsx";
import { commandsOf } from "../modules/commands.ts";
import { t } from "../ui/texts.ts";

/** Whether a button's own text says all, as it cannot for a command with a description or in a group. */
export const areButtonsEnough = (parts: ModuleSchema): boolean =>
  commandsOf(parts).every(([path, { description }]) => !description && !path.includes("/"));

/** Buttons side by side if that will do, and else a row for each. */
export function CommandBar(props: CommandRowsProps): JSX.Element | null {
  const { module, parts, prefix = "", owner } = props;
  const commands = commandsOf(parts);
  if (commands.length === 0) return null;
  if (!areButtonsEnough(parts)) return <CommandRows {...props} />;
  return (
    <div class="row buttons">
      {commands.map(([path, command]) => (
        <CommandButton
          key={path}
          module={module}
          path={prefix + path}
          command={command}
          title={owner && `${owner}: ${t(command.title)}`}
        />
      ))}
    </div>
  );
}
