import type { FieldMeta } from "../schema/index.ts";
import { type Areas, type CommandModel, type Field, isGroup, isList, type ModuleModel } from "../schema/model.ts";

// A module's settings, state and commands share one set of paths. This is that tree, with groups of one name joined.

export interface GroupNode {
  kind: "group";
  path: string[];
  meta: FieldMeta;
  /** Its field among the settings, if it has one. */
  config?: Field;
  children: TreeNode[];
}

export type TreeNode =
  | GroupNode
  | { kind: "config" | "state"; path: string[]; field: Field }
  | { kind: "command"; path: string[]; command: CommandModel };

function groupIn(parent: GroupNode, name: string): GroupNode {
  const found = parent.children.find((child) => child.path.at(-1) === name);
  if (found?.kind === "group") return found;
  const group: GroupNode = { kind: "group", path: [...parent.path, name], meta: {}, children: [] };
  parent.children.push(group);
  return group;
}

function addMembers(group: GroupNode, members: readonly Field[], kind: "config" | "state"): void {
  for (const field of members.filter((member) => !isList(member))) {
    if (!isGroup(field)) {
      group.children.push({ kind, path: [...group.path, field.name], field });
      continue;
    }
    const inner = groupIn(group, field.name);
    inner.meta = {
      title: inner.meta.title ?? field.meta.title,
      description: inner.meta.description ?? field.meta.description,
    };
    if (kind === "config") inner.config = field;
    addMembers(inner, field.type.members, kind);
  }
}

/** Of a module without its collections, or of one of their items. Paths start after the module's name, or the id. */
export function treeOf({
  title,
  description,
  config,
  state,
  commands,
}: Areas & Partial<Pick<ModuleModel, "title" | "description">>): GroupNode {
  const top: GroupNode = { kind: "group", path: [], meta: { title, description }, config, children: [] };
  addMembers(top, config?.type.members ?? [], "config");
  addMembers(top, state?.type.members ?? [], "state");
  for (const command of commands) {
    command.path.slice(0, -1).reduce(groupIn, top).children.push({ kind: "command", path: command.path, command });
  }
  return top;
}

export function descendantsOf(group: GroupNode): TreeNode[] {
  return group.children.flatMap((child) => (child.kind === "group" ? [child, ...descendantsOf(child)] : [child]));
}
