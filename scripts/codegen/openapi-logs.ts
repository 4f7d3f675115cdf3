import { type LogModel, type ModuleModel, titleOf } from "../schema/model.ts";
import { type JsonSchema, schemaOf } from "./json-schema.ts";

const count = { type: "integer", minimum: 1 };

/** A page has these after a fault. */
const logStatus = { status: { enum: ["ok", "full", "missing", "failing"] }, lost: { type: "integer" } };

function pageSchema({ entry }: LogModel): JsonSchema {
  const { members } = entry.type;
  const properties = members.map((member) => [member.name, schemaOf({ ...member, nullable: true }, "read")]);
  const items = {
    type: "object",
    properties: { seq: count, time: { type: ["integer", "null"] }, ...Object.fromEntries(properties) },
    required: ["seq", "time", ...members.flatMap(({ name, optional }) => (optional ? [] : name))],
  };
  return { type: "object", properties: { entries: { type: "array", items }, ...logStatus }, required: ["entries"] };
}

export function logPaths({ name, logs }: ModuleModel): [string, Record<string, object>][] {
  const parameters = [
    { name: "limit", in: "query", schema: count, description: "100 if left out; for CSV, all" },
    { name: "before", in: "query", schema: count, description: "Only entries with a lower seq" },
    { name: "format", in: "query", schema: { enum: ["json", "csv"] } },
  ];
  const operation = (summary: string, json: JsonSchema, more = {}): object => ({
    tags: [name],
    summary,
    responses: {
      200: { description: "OK", content: { "application/json": { schema: json }, ...more } },
      default: { $ref: "#/components/responses/Error" },
    },
  });
  return logs.map((log) => {
    const title = log.meta.title ?? titleOf(log.name);
    const csv = { "text/csv": { schema: { type: "string" } } };
    const get = { ...operation(`${title}, newest first`, pageSchema(log), csv), parameters };
    return [`/api/${name}/${log.name}`, { get, delete: operation(`Clear ${title}`, { type: "object" }) }];
  });
}
