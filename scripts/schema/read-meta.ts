import { z } from "zod";
import { checkDeviceClass } from "./device-class.ts";
import type { FieldMeta } from "./index.ts";
import { flagsOf, kindFormats } from "./kinds.ts";
import type { Area, FieldType } from "./model.ts";
import type { Site } from "./problem.ts";

export const namePattern = /^[A-Za-z][A-Za-z0-9_-]{0,31}$/;

const name = z.string().regex(namePattern);
export const formerlyShape = z.union([name, z.array(name)]);
const comparable = z.union([z.boolean(), z.number(), z.string(), z.null()]);

const metaSchema = z
  .strictObject({
    title: z.string(),
    description: z.string(),
    id: z.string().regex(/^[A-Za-z][A-Za-z0-9]*$/),
    unit: z.string(),
    step: z.number().positive(),
    labels: z.record(z.string(), z.string()),
    secret: z.boolean(),
    hidden: z.boolean(),
    showIf: z.record(z.string(), z.union([comparable, z.array(comparable)])),
    history: z.int().min(2).max(1000),
    historyInterval: z.int().min(1).max(86_400),
    persist: z.union([z.boolean(), z.int().min(1).max(86_400)], "expected true, false, or seconds from 1 to 86400"),
    needsRestart: z.boolean(),
    access: z.enum(["viewer", "admin", "device"]),
    perDevice: z.boolean(),
    deviceClass: z.string(),
    stateClass: z.enum(["measurement", "total", "total_increasing"]),
    formerly: formerlyShape,
    ref: z.string(),
    format: z.literal(["color", ...kindFormats]),
    examples: z.unknown(),
    deprecated: z.boolean(),
  })
  .partial();

const inherited = ["hidden", "access", "needsRestart", "perDevice"] as const;

/** zod keeps metadata on the layer that it was given to, so every layer is asked. The outermost wins. */
export function readMeta(layers: readonly z.ZodType[], parent: FieldMeta, site: Site): FieldMeta & { format?: string } {
  const given = Object.assign({}, ...layers.toReversed().map((layer) => layer.meta()));
  const parsed = metaSchema.safeParse(given);
  const [issue] = parsed.error?.issues ?? [];
  // A misspelt `secret` must not pass in silence.
  if (issue?.code === "unrecognized_keys") {
    const known = Object.keys(metaSchema.shape).slice(0, -4).join(", ");
    site.refuse(`has the unknown metadata "${issue.keys[0]}"`, `use one of ${known}`);
  }
  if (issue) site.refuse(`has a wrong "${String(issue.path[0])}": ${issue.message}`, "see docs/schemas.md");
  const { examples: _, deprecated: __, ...meta } = parsed.data ?? {};
  for (const key of inherited) {
    if (parent[key] && parent[key] !== "viewer") Object.assign(meta, { [key]: parent[key] });
  }
  if (parent.persist !== undefined) meta.persist ??= parent.persist;
  return meta;
}

export function checkMetaFits(meta: FieldMeta, parent: FieldMeta, type: FieldType, area: Area, site: Site): void {
  if (meta.secret && (type.kind !== "string" || area === "state")) {
    site.refuse("is marked secret, but is no string in config or in a command", "mark each secret string by itself");
  }
  if (meta.access === "device" && (area !== "config" || (site.path.length > 2 && parent.access !== "device"))) {
    site.refuse(
      'has the access "device", but is not at the top of config',
      site.path[0] === "collections" ? "in an item, use state with persist and hidden" : "move it there",
    );
  }
  if (meta.history && (type.kind !== "number" || area !== "state")) {
    site.refuse("has a history, but is no number in state", "remove history");
  }
  if (meta.persist !== undefined && area !== "config" && area !== "state") {
    site.refuse("has persist, but is neither a setting nor state", "remove persist");
  }
  if (meta.persist === false && meta.needsRestart && area === "config") {
    site.refuse("takes effect at a restart, which it does not outlive", "remove needsRestart or persist: false");
  }
  checkDeviceClass(meta, type, area, site);
  const options = "options" in type ? (type.options ?? []).map(String) : flagsOf(type);
  // One schema may serve several chips.
  const isPin = (option: string): boolean => type.kind === "number" && type.format === "gpio" && /^\d+$/.test(option);
  const stray = Object.keys(meta.labels ?? {}).find((option) => !options.includes(option) && !isPin(option));
  if (stray !== undefined)
    site.refuse(`has a label for "${stray}", which is not one of its options`, "remove that label");
}
