import { takenNames } from "./collection.ts";
import { childrenOf, type Field, holds, isSecret, type LogModel } from "./model.ts";
import type { Site } from "./problem.ts";

const MAX_KEEP = 100_000;
/** The device has a bit for each. */
const MAX_MEMBERS = 32;
const ownMembers = ["seq", "time"];

const isFlat = (field: Field): boolean =>
  field.type.kind !== "object" &&
  childrenOf(field).every(({ type }) => type.kind !== "object" && type.kind !== "array");

function checkMember(member: Field, site: Site): void {
  if (ownMembers.includes(member.name.toLowerCase()))
    site.refuse("has a name that the device gives to every entry", "remove it, or rename it");
  if (!isFlat(member))
    site.refuse("does not fit into one cell of a table", "use numbers, strings, booleans, enums, or arrays of those");
  if (holds(member, isSecret)) site.refuse("is a secret, which could never be read", "leave it out of the log");
  if (holds(member, ({ meta }) => meta.access === "admin"))
    site.refuse("has an access of its own", 'give it to the whole log, as in log({ access: "admin", … })');
}

/** The rules that a log has beyond those of every field. */
export function checkLog({ name, keep, entry }: LogModel, site: Site): void {
  if (!Number.isInteger(keep) || keep < 1 || keep > MAX_KEEP)
    site.refuse(`keeps ${keep} entries`, `give a whole number from 1 to ${MAX_KEEP}`);
  if (takenNames.includes(name)) site.refuse("has a name that the module's C++ needs", "rename it");
  const { members } = entry.type;
  if (members.length < 1 || members.length > MAX_MEMBERS)
    site.at("entry").refuse(`has ${members.length} members`, `give it 1 to ${MAX_MEMBERS}`);
  for (const member of members) checkMember(member, site.at("entry").at(member.name));
}
