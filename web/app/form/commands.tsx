import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { CommandSchema, FieldSchema, ModuleSchema } from "../../client/index.ts";
import { callCommand } from "../device/hooks.ts";
import { commandsOf } from "../modules/commands.ts";
import { membersOf } from "../modules/fields.ts";
import { Readings } from "../readings/readings.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { notify, notifyFailure } from "../ui/notices.tsx";
import { t } from "../ui/texts.ts";
import { FormDialog } from "./form-dialog.tsx";

interface CommandProps {
  module: string;
  path: string;
  command: CommandSchema;
  title?: string;
}

export function CommandButton(props: CommandProps): JSX.Element {
  const { module, path, command, title = t(command.title) } = props;
  const [step, setStep] = useState<"asking" | "running" | { result: unknown }>();
  const close = (): void => setStep(undefined);
  const asks = command.confirm || membersOf(command.args).length > 0;
  const run = async (args?: unknown): Promise<void> => {
    const result = await callCommand(module, path, args);
    setStep(command.result && { result });
    if (!command.result) notify(t("{0}: done", title));
  };
  const press = (): void => {
    if (step) return;
    setStep(asks ? "asking" : "running");
    if (!asks) run().catch((failure) => setStep(notifyFailure(failure)));
  };
  return (
    <>
      <button type="button" aria-label={title} aria-disabled={step === "running"} onClick={press}>
        {t(command.title)}
        {asks && "…"}
      </button>
      {step === "asking" && (
        <FormDialog
          title={title}
          description={t(command.description)}
          field={command.args}
          scope={`${module}/${path}`}
          warning={command.confirm ? t("Do you want to go ahead?") : undefined}
          action={t(command.title)}
          send={run}
          onClose={close}
        />
      )}
      {typeof step === "object" && (
        <Dialog title={title} onClose={close}>
          <Readings field={command.result} value={step.result} />
          <div class="actions">
            <button type="button" class="primary" onClick={close}>
              {t("Close")}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}

/** "Floor: Boost" for hc2/boost. A group of commands has the title of the settings or the state of its name. */
function fullTitle({ config, state }: ModuleSchema, path: string, command: CommandSchema): string {
  let fields: (FieldSchema | undefined)[] = [config, state];
  const groups = path.split("/").slice(0, -1);
  const titles = groups.map((name) => {
    fields = fields.map((field) => field?.properties?.[name]);
    return fields.find(Boolean)?.title ?? name;
  });
  return [...titles, command.title].map((title) => t(title)).join(": ");
}

export interface CommandRowsProps {
  module: string;
  /** The module's own, or those of a collection. */
  parts: ModuleSchema;
  /** For an item: its path in the module with a final slash, and its label. */
  prefix?: string;
  owner?: string;
}

export function CommandRows({ module, parts, prefix = "", owner }: CommandRowsProps): JSX.Element {
  const rows = commandsOf(parts).map(([path, command]) => {
    const title = fullTitle(parts, path, command);
    return (
      <div key={path} class="row">
        <div>
          {title}
          {command.description && <small>{t(command.description)}</small>}
        </div>
        <CommandButton
          module={module}
          path={prefix + path}
          command={command}
          title={owner ? `${owner}: ${title}` : title}
        />
      </div>
    );
  });
  return <>{rows}</>;
}
