import { expectationOf } from "./expectation.ts";
import { flagsOf, isFlags } from "./kinds.ts";
import { type Field, isSecret } from "./model.ts";
import type { Site } from "./problem.ts";

function canHave(field: Field, value: unknown): boolean {
  const { type } = field;
  if (value === null) return field.nullable || field.optional;
  if (isFlags(field)) return flagsOf(type).includes(value as string);
  if ("options" in type && type.options) return (type.options as unknown[]).includes(value);
  return typeof value === type.kind;
}

function checkCondition(sibling: Field, values: readonly unknown[], site: Site): void {
  const { name, type } = sibling;
  if (isSecret(sibling) || type.kind === "object" || (type.kind === "array" && !isFlags(sibling))) {
    const fix = "name a boolean, an enum, flags, a number or a string that is no secret";
    site.refuse(`has a showIf on "${name}", which has no value to compare`, fix);
  }
  if (values.length === 0) site.refuse(`has a showIf with no value for "${name}"`, "give at least one");
  const stray = values.findIndex((value) => !canHave(sibling, value));
  if (stray < 0) return;
  const wanted = isFlags(sibling) ? `one of ${flagsOf(type).join(", ")}` : expectationOf(sibling);
  site.refuse(`has a showIf on "${name}", which is never ${JSON.stringify(values[stray])}`, `give ${wanted}`);
}

/** Refuses a `showIf` among an object's members that could never hold. */
export function checkShowIf(members: readonly Field[], site: Site): void {
  const byName = new Map(members.map((member) => [member.name, member]));
  const checked = new Set<Field>();
  const check = (member: Field, dependants: readonly Field[]): void => {
    const here: Site = site.at(member.name);
    if (dependants.includes(member)) here.refuse("has a showIf that depends on itself", "name another member");
    if (checked.has(member)) return;
    checked.add(member);
    for (const [name, values] of Object.entries(member.meta.showIf ?? {})) {
      const sibling = byName.get(name);
      if (!sibling) {
        const others = members.filter((other) => other !== member).map((other) => other.name);
        const fix = others.length > 0 ? `name one of ${others.join(", ")}` : "put the two in one object";
        here.refuse(`has a showIf on "${name}", which is not a member of the same object`, fix);
      }
      checkCondition(sibling, [values].flat(), here);
      check(sibling, [...dependants, member]);
    }
  };
  for (const member of members) check(member, []);
}

/** In what people enter, a field that is out of sight must do without them. */
export function checkNoneRequiredIsHidden({ type }: Field, site: Site): void {
  if (type.kind === "array") checkNoneRequiredIsHidden(type.item, site.at("[]"));
  for (const member of type.kind === "object" ? type.members : []) {
    if (member.meta.showIf && member.required)
      site.at(member.name).refuse("has a showIf, but is required while it is hidden", "add .default(…) or .optional()");
    checkNoneRequiredIsHidden(member, site.at(member.name));
  }
}
