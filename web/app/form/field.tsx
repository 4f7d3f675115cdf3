import { usesPins, usesShowIf } from "virtual:espalier/forms";
import type { JSX } from "preact";
import { useId } from "preact/hooks";
import { valueAt, withValue } from "../../client/paths.ts";
import { emptyOf, initialOf, mayBeEmpty, membersOf } from "../modules/fields.ts";
import { t } from "../ui/texts.ts";
import { Elements } from "./array.tsx";
import { controlFor, Switch } from "./controls.tsx";
import type { FieldProps, ValueProps } from "./props.ts";
import { useShownMembers } from "./shown-members.ts";

export function Members({ field, path, value, onChange, notes }: ValueProps): JSX.Element {
  const members = (usesShowIf ? useShownMembers(field, value, path) : membersOf(field)).map(([name, member]) => (
    <Field
      key={name}
      field={member}
      marked={path !== "" && field.needsRestart}
      title={t(member.title)}
      path={path ? `${path}/${name}` : name}
      value={valueAt(value, name)}
      onChange={(next) => onChange(withValue(value, name, next))}
      notes={notes}
    />
  ));
  return <>{members}</>;
}

export function Field(props: FieldProps): JSX.Element {
  const { field, title, path, value, onChange, notes } = props;
  const id = useId();
  const error = notes.errors.get(path);
  const attributes = {
    id,
    name: path,
    "aria-invalid": Boolean(error),
    "aria-describedby": `${id}-unit ${id}-help ${id}-error`,
  };
  const needsRestart = field.needsRestart && !props.marked;
  const help = (field.description || needsRestart) && (
    <small id={`${id}-help`}>
      {t(field.description)} {needsRestart && <span class="badge">{t("Needs a restart")}</span>}
    </small>
  );
  const remarks = (
    <>
      {error && (
        <p id={`${id}-error`} class="error" role="alert">
          {error}
        </p>
      )}
      {notes.conflictAt?.(path)}
    </>
  );
  if (!field.properties && !field.items) {
    const Control = controlFor(field);
    return (
      <div class={Control === Switch ? "row" : "row field"}>
        <div>
          <label for={id}>{title}</label>
          {help}
        </div>
        <div class="control">
          <Control
            field={field}
            title={title}
            value={value}
            onChange={onChange}
            attributes={attributes}
            {...(usesPins && { takenPins: notes.takenPins })}
          />
        </div>
        {remarks}
      </div>
    );
  }
  const inside = field.items ? <Elements {...props} Field={Field} Members={Members} /> : <Members {...props} />;
  const toggle = (on: unknown): void => onChange(on ? initialOf(field) : emptyOf(field));
  return (
    <fieldset name={path} tabIndex={-1} aria-labelledby={`${id}-title`}>
      <div class="row">
        <div>
          <b id={`${id}-title`}>{mayBeEmpty(field) ? <label for={id}>{title}</label> : title}</b>
          {help}
        </div>
        <div class="control">
          {mayBeEmpty(field) && <Switch value={value != null} onChange={toggle} attributes={attributes} />}
        </div>
        {remarks}
      </div>
      {(value != null || !mayBeEmpty(field)) && inside}
    </fieldset>
  );
}
