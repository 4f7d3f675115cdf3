import { usesLists } from "virtual:espalier/forms";
import type { JSX } from "preact";
import type { FieldSchema, ModuleName } from "../../client/index.ts";
import { valueAt, withValue } from "../../client/paths.ts";
import { device, live } from "../device/connection.ts";
import { saveSettings, settingsOf } from "../device/settings.ts";
import { useDraft } from "./draft.tsx";
import { patchBetween, pathsOf } from "./edits.ts";
import { Members } from "./field.tsx";
import { withOrigins } from "./secrets.ts";

interface SettingsFormProps {
  module: string;
  field: FieldSchema;
  heading: JSX.Element;
}

export function SettingsForm({ module, field, heading }: SettingsFormProps): JSX.Element {
  live.use();
  const { value: stored, etag } = settingsOf(module);
  const { values, discards, submit, actions } = useDraft(module, field, stored, async (edited, edits) => {
    let shown = edited;
    if (usesLists) {
      const fields = pathsOf(field);
      for (const [path, { value, base }] of edits)
        shown = withValue(
          shown,
          path,
          withOrigins(fields.get(path) as FieldSchema, value, base, valueAt(stored, path)),
        );
    }
    const name = module as ModuleName;
    const patch = patchBetween(field, stored, shown);
    const { value } = await saveSettings(module, () =>
      patch ? device.update(name, patch as never, { etag }) : device.replace(name, shown as never, { etag }),
    );
    return value;
  });
  return (
    <form class="card" noValidate onSubmit={submit}>
      {heading}
      <Members key={discards} {...values} />
      {actions()}
    </form>
  );
}
