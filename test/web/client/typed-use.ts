// Compiled by types.test.ts against the declarations of the test project, and never run.

import { schema } from "virtual:espalier";
import { Chart, useCommand, useDeviceState, useItemCommand, useItems, useSettings } from "espalier/app";
import { collectionOf, connect, createClient, logOf, type Secret } from "espalier/client";
import { expectTypeOf } from "vitest";

const client = createClient();
const { value } = await client.config("garden");
expectTypeOf(value.mode).toEqualTypeOf<"off" | "eco" | "full">();
expectTypeOf(value.baud).toEqualTypeOf<9600 | 115200>();
expectTypeOf(value.limit).toEqualTypeOf<number | null>();
expectTypeOf(value.server).toEqualTypeOf<string | undefined>();
expectTypeOf(value.token).toEqualTypeOf<Secret>();
expectTypeOf((await client.values("garden")).bed1.moisture).toEqualTypeOf<number>();
expectTypeOf(await client.call("garden", "measure")).toEqualTypeOf<{ level: number }>();
expectTypeOf(connect().snapshot.state.garden?.pump).toEqualTypeOf<boolean | undefined>();
expectTypeOf(connect().snapshot.config.garden?.value.hours).toEqualTypeOf<number[] | undefined>();
expectTypeOf(useDeviceState("garden").phase).toEqualTypeOf<"idle" | "watering">();
expectTypeOf(useCommand("garden", "measure")()).resolves.toEqualTypeOf<{ level: number } | undefined>();
expectTypeOf(schema.garden?.title).toEqualTypeOf<string | undefined>();

client.update("garden", { bed1: { most: null }, token: "new", networks: [{ ssid: "a", password: { set: true } }] });
client.replace("garden", value);
client.call("garden", "water", { minutes: 1 });
client.call("garden", "bed1/flush");

const zones = collectionOf(client, "yard", "zones");
const zone = await zones.add({ name: "Front", valve: {} });
expectTypeOf([zone.id, zone.runs]).toEqualTypeOf<number[]>();
expectTypeOf(zone.offset).toEqualTypeOf<number | null>();
expectTypeOf((await client.values("yard")).zones).toEqualTypeOf<(typeof zone)[]>();
expectTypeOf((await client.values("yard")).main).toEqualTypeOf<number | undefined>();
expectTypeOf(await zones.call(1, "run", { times: 2 })).toEqualTypeOf<{ runs: number }>();
expectTypeOf((await collectionOf(client, "yard", "shares").get(1)).password).toEqualTypeOf<Secret>();
expectTypeOf(connect().snapshot.config.yard?.value.zones[0]?.id).toEqualTypeOf<number | undefined>();
expectTypeOf(useItems("yard", "zones")).toEqualTypeOf<(typeof zone)[]>();
const run = useItemCommand("yard", "zones", "run");
expectTypeOf(await run(1, { times: 2 })).toEqualTypeOf<{ runs: number } | undefined>();
expectTypeOf(useDeviceState("yard").zones[3]).toEqualTypeOf<{ runs: number } | undefined>();
zones.update(1, { valve: { pin: null } });
collectionOf(client, "yard", "shares").replace(1, { host: "nas", password: "new" });
client.update("yard", { zones: [{ id: 1, name: "Kept" }, { name: "New" }] });

// @ts-expect-error no such collection
collectionOf(client, "yard", "zone");
// @ts-expect-error a module that has none
collectionOf(client, "system", "zones");
// @ts-expect-error the device gives the id
zones.add({ id: 4 });
// @ts-expect-error state cannot be written
zones.update(1, { runs: 0 });
// @ts-expect-error an argument is missing
zones.call(1, "run");
// @ts-expect-error another collection's command
collectionOf(client, "yard", "shares").call(1, "run", { times: 1 });
// @ts-expect-error an argument is missing
run(1);
// @ts-expect-error no such module
client.config("gardn");
// @ts-expect-error no such option
client.update("garden", { mode: "max" });
// @ts-expect-error state cannot be written
client.update("garden", { pump: true });
// @ts-expect-error an argument is missing
client.call("garden", "water");
// @ts-expect-error another module's command
useCommand("garden", "restart");
// @ts-expect-error an argument is missing
useCommand("garden", "water")();
// @ts-expect-error a number is not text
useSettings("garden")[1]({ pulse: "5" });
// @ts-expect-error no such module
Chart({ module: "gardn", path: "flow" });

const [entry] = (await logOf(createClient(), "diary", "runs").read({ limit: 1 })).entries;
entry satisfies
  | { seq: number; time: number | null; litres: number | null; cause: "program" | "hand" | null }
  | undefined;
// @ts-expect-error: an old entry may have no value
entry?.litres satisfies number | undefined;
// @ts-expect-error: no such log
logOf(createClient(), "diary", "zones");
// @ts-expect-error: a module without logs
logOf(createClient(), "system", "runs");
