// Works out which items a module is to have, and the id of each, before their settings are read.
import { foldLabel, idIn, itemsLabelled, type NamedItem, whyNoItem } from "../schema/item-names.ts";
import { type Json, type JsonObject, MAX_ID } from "../schema/model.ts";
import { FileFault, type Place } from "../system/file-fault.ts";
import { numberIn } from "../system/scalars.ts";
import { isBlank, type List, type Mapping, type Member, noValue, type Text, type Tree } from "../system/yaml.ts";
import { variableIn } from "./environment.ts";
import { matchItems } from "./match-items.ts";
import { partOf, type Setting, sameValue } from "./snapshot.ts";

/** What the shared part of a fleet file, or a device's own, says of a value. */
export interface Layer<Kind extends Tree = Tree> {
  tree: Kind;
  isShared: boolean;
}

export interface WantedItem extends NamedItem {
  layers: Layer<Mapping>[];
  /** The item as the device has it, unless it is new. */
  stored?: JsonObject;
  /** The layer that gives its id. */
  idFrom?: Layer;
  /** Its label comes from the environment. */
  isPrivate?: boolean;
}

export interface Source {
  path: string;
  setting: Setting;
  layers: Layer[];
  stored: JsonObject[];
  /** The last id that the device has given. */
  lastId: number;
}

/** Reads one value as `Wanted` does, and keeps quiet about mistakes. */
type Peek = (setting: Setting, layers: Layer[], path: string, old: Json | undefined) => Json | undefined;

const memberOf = ({ tree }: Layer<Mapping>, name = ""): Tree | undefined => tree.members.get(name.toLowerCase())?.value;

/** What each of some mappings says of one member. */
export const layersOf = (layers: readonly Layer[], name: string): Layer[] =>
  layers.flatMap((layer) => {
    const tree = memberOf(layer as Layer<Mapping>, name);
    return tree ? [{ ...layer, tree }] : [];
  });

const idOf = (item: JsonObject): number => item.id as number;

/** The collections of one module. */
export class ItemLists {
  readonly faults: FileFault[] = [];
  private readonly lists = new Map<string, WantedItem[]>();
  /** The collections whose lists the file gives. */
  private readonly listed = new Set<string>();
  private readonly failed = new Map<string, FileFault>();

  constructor(
    private readonly sources: ReadonlyMap<string, Source>,
    private readonly peek: Peek,
  ) {}

  /** Matching may need the references in the items, so a list is worked out when it is first asked for. */
  itemsOf(name: string): WantedItem[] {
    const known = this.lists.get(name);
    if (known) return known;
    const source = this.sources.get(name) as Source;
    const { setting, layers, stored } = source;
    const start = layers.findLastIndex(({ tree }) => tree.kind !== "mapping");
    const list = layers[start];
    const kept = stored.map((item) => ({ id: idOf(item), label: item[setting.label ?? ""], layers: [], stored: item }));
    this.lists.set(name, kept);
    try {
      if (list) {
        const items = this.readList(source, list);
        this.lists.set(name, items);
        this.listed.add(name);
        this.identify(source, items);
      }
      for (const layer of layers.slice(start + 1))
        for (const member of (layer.tree as Mapping).members.values()) this.addTo(name, layer, member);
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      this.faults.push(error);
      this.failed.set(name, error);
    }
    return this.lists.get(name) as WantedItem[];
  }

  /** The item that `text` names by its id or label. */
  find(name: string, text: Pick<Text, "text" | "quoted">, place: Place, path: string): WantedItem {
    const items = this.itemsOf(name);
    if (this.failed.has(name)) throw this.failed.get(name);
    const id = idIn(text, items);
    // An id that the file does not give is another on each device.
    const hasId = (item: WantedItem): boolean => item.idFrom !== undefined || !this.listed.has(name);
    const found =
      id === undefined ? itemsLabelled(items, text.text) : items.filter((one) => hasId(one) && one.id === id);
    if (found[0] && found.length === 1) return found[0];
    if (id !== undefined && !items.every(hasId))
      throw new FileFault(
        place,
        path,
        `is no id that the file gives in ${name}`,
        "give the item's label, or its id there",
      );
    const shown = items.map((one) => ({ id: hasId(one) ? one.id : undefined, label: one.isPrivate ? "" : one.label }));
    throw new FileFault(place, path, ...whyNoItem(name, shown, found.length));
  }

  private readList({ path, setting }: Source, layer: Layer): WantedItem[] {
    const { label: key = "", maxItems = 0, items: { properties = {} } = {} } = setting;
    if (isBlank(layer.tree)) throw noValue(layer.tree, path);
    if (layer.tree.kind !== "list")
      throw new FileFault(layer.tree, path, "must be a list", "write a dash before each item, or [] to remove all");
    if (layer.tree.items.length > maxItems)
      throw new FileFault(layer.tree, path, `has more than ${maxItems} items`, "remove some");
    const ids = new Map<number, Place>();
    return (layer.tree as List).items.map((tree, index): WantedItem => {
      const here = `${path}/${index}`;
      if (tree.kind !== "mapping") {
        const example = key ? `${key}: …` : "{}";
        throw new FileFault(tree, here, "must be an item's settings", `write them after the dash, as in - ${example}`);
      }
      const own = { ...layer, tree };
      const [idTree, labelTree] = [memberOf(own, "id"), memberOf(own, key)];
      const labelSetting = properties[key];
      const label =
        labelSetting && labelTree && this.peek(labelSetting, [{ ...layer, tree: labelTree }], `${here}/${key}`, "");
      const item = { layers: [own], label, isPrivate: labelTree && variableIn(labelTree) !== undefined };
      if (!idTree) return { ...item, label: labelTree ? label : (labelSetting?.default as Json) };
      const id = (idTree.kind === "text" && numberIn(idTree.text)) || 0;
      if (!Number.isInteger(id) || id < 1 || id > MAX_ID)
        throw new FileFault(idTree, `${here}/id`, `must be a whole number from 1 to ${MAX_ID}`, "change or remove it");
      const twin = ids.get(id);
      if (twin) throw new FileFault(idTree, `${here}/id`, `is on line ${twin.line} too`, "give each item its own id");
      ids.set(id, idTree);
      return { ...item, id, idFrom: layer };
    });
  }

  /** Gives each item its counterpart on the device, or else an id that the device has never given. */
  private identify(source: Source, items: readonly WantedItem[]): void {
    const { path, setting, stored, lastId } = source;
    const key = setting.label ?? "";
    for (const item of items.filter(({ id }) => id)) {
      item.stored = stored.find(({ id }) => id === item.id);
      item.label ??= item.stored?.[key] ?? (setting.items?.properties?.[key]?.default as Json);
    }
    const free = stored.filter((one) => !items.some((item) => item.stored === one));
    const taken = new Set([...stored.map(idOf), ...items.map(({ id }) => id ?? 0)]);
    let last = Math.max(lastId, ...taken);
    const freshId = (): number => {
      do last = (last % MAX_ID) + 1;
      while (taken.has(last));
      return last;
    };

    const labels = new Set(free.map((one) => foldLabel(one[key])));
    for (const item of items) if (!labels.has(foldLabel(item.label))) item.id ??= freshId();
    const unnamed = items.filter(({ id }) => !id);
    const groups = [...new Set(unnamed.map(({ label }) => foldLabel(label)))].map((label) => ({
      label,
      listed: unnamed.filter((item) => foldLabel(item.label) === label),
      had: free.filter((one) => foldLabel(one[key]) === label),
    }));
    // Items that their label alone decides come first, so that the others can refer to them.
    const needsSettings = ({ label, listed, had }: (typeof groups)[number]): number =>
      Number(!label || had.length + listed.length > 2);
    const fits = this.fitter(source, items);
    for (const { label, listed, had } of groups.sort((a, b) => needsSettings(a) - needsSettings(b))) {
      const { pairs, doubt } = matchItems(listed, had, label !== "", fits);
      for (const [one, item] of pairs) Object.assign(item, { id: idOf(one), stored: one });
      for (const item of listed) item.id ??= freshId();
      if (!doubt) continue;
      const reason = `may or may not be the device's item ${doubt.candidates.map(idOf).join(" or ")}`;
      const fix = 'give it an id; "espalier device dump" shows them';
      this.faults.push(
        new FileFault(doubt.item.layers[0]?.tree as Tree, `${path}/${items.indexOf(doubt.item)}`, reason, fix),
      );
    }
  }

  /** Whether an item of the file would change nothing that is stored of a device's item. Secrets cannot be compared. */
  private fitter(
    { path, setting }: Source,
    items: readonly WantedItem[],
  ): (item: WantedItem, stored: JsonObject) => boolean {
    const members = Object.entries(setting.items?.properties ?? {}).filter(
      ([, one]) => !one.secret && one.persist !== false,
    );
    const known = new Map<string, boolean>();
    return (item, stored) => {
      const here = `${path}/${items.indexOf(item)}`;
      const isSame = ([name, member]: [string, Setting]): boolean => {
        const old = partOf(stored, name);
        return sameValue(member, this.peek(member, layersOf(item.layers, name), `${here}/${name}`, old), old);
      };
      const pair = `${here} ${stored.id}`;
      if (!known.has(pair)) known.set(pair, members.every(isSame));
      return known.get(pair) as boolean;
    };
  }

  /** A mapping in place of the list changes the items that it names, and no other. */
  private addTo(name: string, layer: Layer, { name: text, key, value }: Member): void {
    const { path, setting } = this.sources.get(name) as Source;
    const isSetting = Object.keys(setting.items?.properties ?? {}).some((one) => foldLabel(one) === foldLabel(text));
    if (value.kind !== "mapping" && isSetting)
      throw new FileFault(key, path, "must be a list", "write a dash before each item");
    const item = this.find(name, { text, quoted: false }, key, path);
    if (isBlank(value)) return;
    if (value.kind !== "mapping")
      throw new FileFault(value, path, "must have an item's settings here", "to remove an item, list the others");
    const own = { ...layer, tree: value };
    const isById = idIn({ text, quoted: false }, []) !== undefined;
    // With another label, the item would not be found again.
    const fixed = memberOf(own, "id") ?? (isById ? undefined : memberOf(own, setting.label));
    if (fixed) throw new FileFault(fixed, path, "cannot change what the item is named by", "remove that line");
    item.layers.push(own);
    if (isById) item.idFrom = layer;
  }
}
