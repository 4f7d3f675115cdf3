// libFuzzer, with AddressSanitizer and UBSan, on each of the library's parsers.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { encode } from "@msgpack/msgpack";
import { execa } from "execa";
import { libraryRoot, packageRoot } from "../../scripts/system/package-root.ts";
import { schemaFile } from "../lib/harness/harness.ts";
import { coreSources, generate, hardwareFreeIn, joined } from "../lib/xtensa/toolchain.js";
import { split } from "../modules/telemetry/format.ts";
import { makeFolder } from "../support/folders.ts";
import { findClang } from "../support/programs.js";

const schema = schemaFile(`{
  config: z.object({
    level: z.int().min(0).max(100).default(1).meta({ formerly: "brightness" }),
    real: z.number().multipleOf(0.25).default(0),
    small: z.float32().nullable().default(null),
    mode: z.enum(["off", "on", "auto"]).default("off"),
    name: z.string().max(4).regex(/^[a-zé]*$/).default(""),
    host: z.hostname().max(20).optional(),
    key: utf8(6).default("").meta({ secret: true }),
    hc1: z.object({ on: z.boolean().default(true) }).prefault({}),
    proxy: z.object({ ip: z.ipv4(), pin: utf8(4).default("").meta({ secret: true }) }).optional(),
    nets: z.array(z.object({ id: utf8(3), pass: utf8(3).default("").meta({ secret: true }), at: z.array(z.int()).max(2).default([]) })).max(2).default([]),
  }),
  state: z.object({
    t: z.number(),
    sum: z.number().meta({ persist: 60, history: 40, historyInterval: 60 }),
    kept: z.array(z.object({ n: z.number(), text: utf8(3).optional() })).max(2).meta({ persist: true }),
  }),
  collections: {
    zones: collection({
      max: 3,
      label: "name",
      config: z.object({ name: utf8(6).default(""), next: ref("zones").optional(), key: utf8(3).default("").meta({ secret: true }) }),
      state: z.object({ on: z.boolean() }),
      commands: { run: z.object({}) },
    }),
  },
  logs: { book: log({ keep: 4, entry: z.object({
    n: z.int().min(0).max(99).meta({ formerly: "m" }),
    text: z.string().max(3).default(""),
    mode: z.enum(["a", "=b"]).optional(),
    at: timestamp(),
    days: weekdays(),
    list: z.array(z.number().nullable()).max(2).default([]),
  }) }) },
  commands: { dim: z.object({ to: z.int().min(0).max(9) }), stop: z.object({}) } }`);

const values = {
  level: 5,
  real: 1.5e1,
  small: 0.1,
  mode: "auto",
  name: "é",
  host: "a.b",
  key: "k",
  hc1: { on: false },
  proxy: { ip: "1.2.3.4", pin: "1" },
  nets: [
    { id: "a", pass: "p", at: [1] },
    { id: "b", pass: { set: true } },
  ],
};
const entries = Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)]);
const improvCall = [...Buffer.from("IMPROV"), 1, 3, 6, 1, 4, 1, 97, 1, 98];
const lines = [
  'add mix/zones {"name":"a"}\rset mix/zones/1/next 1\rhelp mix/zones\rshow mix/zones/a\t\rremove mix/zones/1',
  ...entries.map(([name, value]) => `set mix/${name} ${value}`),
  ...["help mix/nets", "show mix/entities", "show mix", "call mix/dim 3", "log debug", "su root", "exit"],
];
const keys = "sh\tm\t\t\r\x1b[A\x1b[D\x1b[3~\x17é\x01\x0b\x7f\x03set mix/key=x\x1bOH\x04\r\n";
// Messages of one to three parts, with each datagram cut to what telemetry.cpp takes of it.
const datagramRows = [9, 1500, 2500].flatMap((size, id) =>
  split({ sender: id, boot: 1, id }, encode({ name: "n", state: { a: "x".repeat(size) } })).map((datagram) => {
    const partSize = datagram.length - 24;
    return Buffer.from([partSize >> 8, partSize & 255, ...datagram.subarray(0, 44)]);
  }),
);

/** Each target, with the valid inputs that it starts from. */
export const targets: Record<string, (string | Uint8Array)[]> = {
  json: [JSON.stringify(values), '[-1.25e-300, true, null, "\\ud83d\\ude00\\n😀"]'],
  regex: ["^/u/([0-9]+)(?:/[^a-c\\d]{1,3}?|x*)$\n/u/12/zz"],
  paths: ["/bus[/:circuit]/:name[.json]/*rest\n/bus/1/a/b/c", "/a/?*\n/a/b", "/img/*.png\n/img/a.png"],
  requests: [
    `PATCH /api/config {"mix":${JSON.stringify(values)}}\nPUT /api/config/mix {}\nDELETE /api/config`,
    ...entries.map(([name, value]) => `POST /api/mix/${name} ${value}\nGET /api/mix/${name}/value`),
    'POST /api {"device":"mix","cmd":"on","hc":1,"value":"off"}\nPOST /api/mix/dim 3\nGET /api/mix/entities\nOPTIONS /',
    "POST /api/mix/real -0",
    'POST /api/mix/zones {"key":"k"}\nPOST /api/mix/zones {"next":1}\nPUT /api/mix/zones/2 {"id":2}\nDELETE /api/mix/zones/1',
    'PATCH /api/config/mix {"zones":[{"id":7},{"next":7}]}\nPUT /api/config/mix {"zones":[{"id":8},{}]}\nGET /api/mix/zones/8/on',
  ],
  stored: [
    `${entries.map(([name, value]) => `mix/${name} ${value}`).join("\n")}\nmix/brightness 3\ngone/x 1\nmix/hc1/on`,
    'mix/sum 1.5\nmix/kept [{"n":null,"text":"a"},{"n":2}]',
    `mix/host "${"a".repeat(40)}\nmix/nets [{"id":"${"a".repeat(40)}\nmix/real 1*`,
    'mix/zones/3/name "a"\nmix/zones [3,1]\nmix/zones/1/next 3\nmix/zones.lastId 4\nmix/zones/3/key',
    'mix/zones [{"name":"a","id":2},{"key":"k"}]\nmix/zones/2/next 3',
  ],
  packed: [
    "\x02mix/zones/#/name\0auto\0mix/zones\0f\x03k\x2c\x01h\x80\x03Aa\xc0\x2c\x01aab\0mix/mode\0\x81|mix/zones/3\0n",
    "\0mix/nets\0fgjBidAajBatf\x01\xc1\0hiAbfhhhmix/real\0\xd2\x15\xa5mix/small\0e|mix/level\0\x05mix/hc1/on\0m",
    `\0gone/x\0b${"h".repeat(16)}mix/name\0flmix/hc1/on\0d|mix\0n`,
  ].map((text) => Buffer.from(text, "latin1")),
  log: [
    '1 0 {"m":1,"text":"=é\\n","mode":"=b"}\n2 1800000000000 {"at":5,"days":["mon"],"list":[1.5,null],"x":{"n":[]}}\n|3 0 {}\n4 7 {"n":2}',
    '7 0 {"n":1}\n8 0 {"n":null}\n9 0 {"n":3}\n|5 0 {}\n6 0 {}\n|7 0 {}',
  ],
  history: ["mix/sum 60 28999990 0 0 1 null 2.5\nmix/sum 60 28999992 1 3 -4e20 5\nmix/t 10 7 0 0"],
  form: [
    'multipart/form-data; boundary="b"\n--b\r\nContent-Disposition: form-data; name=md5\r\n\r\n1\r\n--b\r\n' +
      'Content-Disposition: form-data; name="f"; filename="a\\"%22"\r\nContent-Type: text/plain\r\n\r\nx\r\n-\r\r\n--b--\r\n',
    "multipart/x;boundary=--\npre\r\n---- \r\ncontent-disposition:x;filename*=utf-8''%C3%A9\r\n\r\n\r\n------",
  ],
  range: ["bytes=0-499", "Bytes=-500,", "bytes=9500-99999999999"],
  improv: [Uint8Array.from([...improvCall, improvCall.reduce((sum, byte) => sum + byte) & 255])],
  dns: [Buffer.from("123401000001000000000000016101620000010001", "hex")],
  lines,
  serial: [keys, Uint8Array.from(improvCall), ...lines.map((line) => `${line}\r`)],
  telnet: [
    Buffer.from(`\xff\xfd\x01\xff\xfb\x1f\xff\xfa\x1f\x00\x14\x00\xff\xff\xff\xf0${keys}`, "latin1"),
    Buffer.from(`\xff\xfe\x01\xff\xf6${lines.slice(-7).join("\r\0")}\r\n`, "latin1"),
  ],
  mqtt: [
    ...entries.map(([name, value]) => `b/mix/${name}/set\n${value}`),
    ...['b/mix\n{"cmd":"on","hc":1,"value":"off"}', 'b\n{"device":"console","cmd":"telnet","value":true}', "b/info"],
    ...[
      "b/mqtt/port/set\n1",
      'b/mix/zones/set\n{"name":" é\\""}',
      'b/mix/zones/1/set\n{"next":2}',
      "b/mix/zones/1/set\nnull",
      "!b/mix/zones/9/name\nx",
      "!homeassistant/text/espalier-000001/mix-zones-2-name/config\n{}",
      "homeassistant/status\nonline",
      "!homeassistant/switch/espalier-000001/mix-hc1-on/config\n{}",
    ],
  ],
  msgpack: [encode({ name: "n", state: { a: { a: [true, null, -200, 2.5] }, b: [2 ** 40, "é".repeat(20)] } })],
  telemetry: [Buffer.concat(datagramRows)],
};

export async function buildFuzzer() {
  const dir = makeFolder({ "modules/mix/schema.ts": schema });
  const builtIn = ["console", "mqtt"];
  const { sources, includeDirs } = await generate(join(dir, "project"), ["mix", ...builtIn], { sourceDir: dir });
  const modules = builtIn.flatMap((name) => hardwareFreeIn(join(libraryRoot, "modules", name)));
  const own = readdirSync(import.meta.dirname)
    .filter((name) => name.endsWith(".cpp"))
    .map((name) => join(import.meta.dirname, name));
  const units = [
    joined(join(dir, "library.cpp"), [
      ...coreSources(),
      ...sources.filter((path) => !path.startsWith(libraryRoot)),
      ...modules,
    ]),
    joined(join(dir, "targets.cpp"), [join(packageRoot, "test/support/bare_port.cpp"), ...own]),
  ];
  const flags = ["-std=gnu++17", "-O1", "-g1", "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"];
  const includes = [join(libraryRoot, "src"), ...includeDirs].map((folder) => `-I${folder}`);
  await execa(findClang(), [...flags, "-DBARE_PORT_HAS_FILES", ...includes, ...units, "-o", "fuzzer"], { cwd: dir });
  return join(dir, "fuzzer");
}

/** Runs one target up to libFuzzer's `limit`. Returns how many inputs it tried, and how many edges they reached. */
export async function fuzz(program: string, name: string, limit: string) {
  const corpus = makeFolder(Object.fromEntries(targets[name].map((input, index) => [String(index), input])));
  const args = ["-seed=1", "-max_len=600", "-timeout=60", "-reload=0", limit, corpus];
  const { failed, stderr } = await execa(program, args, { cwd: corpus, env: { FUZZ_TARGET: name }, reject: false });
  if (failed) throw new Error(`${name}:\n${stderr.replace(/^#\d+\s.*\n/gm, "")}`);
  const [, inputs, edges] = /^#(\d+)\s+DONE\s+cov: (\d+)/m.exec(stderr) ?? [];
  return { inputs: Number(inputs), edges: Number(edges) };
}
