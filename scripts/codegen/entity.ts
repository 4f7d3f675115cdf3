import { statedBounds } from "../schema/expectation.ts";
import type { FieldMeta } from "../schema/index.ts";
import { flagsOf, isFlags, isPin } from "../schema/kinds.ts";
import { type CommandModel, type Field, titleOf } from "../schema/model.ts";

// How the entity routes describe a value: {name, value, type, writable, min, max, step, unit, options}.

export function labelOf(name: string, { title = titleOf(name), unit }: Pick<FieldMeta, "title" | "unit">): object {
  return { title: title || undefined, unit };
}

export function aboutField(field: Field): object {
  const { type, meta } = field;
  const bounds = type.kind === "number" && !isPin(field) ? statedBounds(type) : {};
  return {
    type: type.kind === "number" && type.integer ? "integer" : type.kind,
    format: "format" in type ? type.format : undefined,
    min: bounds.min?.value,
    max: bounds.max?.value,
    step: meta.step ?? (type.kind === "number" ? type.multipleOf : undefined),
    maxLength: type.kind === "string" ? type.maxLength : undefined,
    maxItems: type.kind === "array" ? type.maxItems : undefined,
    options: "options" in type ? type.options : isFlags(field) ? flagsOf(type) : undefined,
    ref: meta.ref,
    nullable: field.nullable || undefined,
    secret: meta.secret || undefined,
    needsRestart: meta.needsRestart || undefined,
    deviceClass: meta.deviceClass,
    stateClass: meta.stateClass,
    description: meta.description,
  };
}

export function aboutCommand({ args, meta }: CommandModel): object {
  const described = args.type.members.map((member) => ({
    name: member.name,
    ...aboutField(member),
    ...labelOf(member.name, member.meta),
    required: member.required,
  }));
  return { type: "command", description: meta.description, args: described };
}
