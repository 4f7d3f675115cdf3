import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Harness, LEVELS, statusesOf } from "./harness.ts";
import { screenOf } from "./screen.ts";
import { answerOf } from "./terminals.ts";

const [UP, DOWN, RIGHT, LEFT] = ["A", "B", "C", "D"].map((final) => `\x1b[${final}`);
const [IAC, DONT, DO, WONT, WILL, SB, SE] = [255, 254, 253, 252, 251, 250, 240];
const bytes = (...parts: (number | string)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(typeof part === "number" ? [part] : part)));

describe("lines", () => {
  test("each gives the same text on serial, telnet and HTTP", () => {
    const cases = {
      "set lamp/level 30": ["lamp/level = 30 %"],
      " SET /Lamp/LEVEL=31 ": ["lamp/level = 31 %"],
      "set lamp/label two  words": ['lamp/label = "two  words"'],
      'set lamp/label " a\\u001b\\u009b\\u007f"': ['lamp/label = " a\\u001b¿?"'],
      "set lamp/on yes": ["lamp/on = true"],
      'set lamp/peers [{"name":"a","password":"p"}]': [
        'lamp/peers/0/name = "a"',
        'lamp/peers/0/password = {"set":true}',
      ],
      "show lamp/peers/0/name": ['lamp/peers/0/name = "a"'],
      "show lamp/night/": ["lamp/night/from = 22", "lamp/night/note = null"],
      "show lamp/lux": ["lamp/lux = 0 lx"],
      "show lamp/night/values": ["from = 22"],
      "call lamp/count 2": ["numbers/0 = 1", "numbers/1 = 2"],
      "call lamp/count 0": ["numbers = []"],
      'call lamp {"cmd":"pair","name":"a","code":"b"}': ["ok"],
      "help lamp/level": [expect.stringMatching(/^lamp\/level +Level: .* from 0 to 100 \(%\)$/), 'How "bright" it is.'],
      "help lamp/count": [
        expect.stringMatching(/^lamp\/count +Count: a command$/),
        expect.stringMatching(/^ {2}to +.*200$/),
      ],
      "AT+GMR a=b": ["peer: AT+GMR a=b"],
      "": [],
    };
    const harness = new Harness();
    const telnet = harness.telnet();
    const results = Object.keys(cases).map(
      (line) => [harness.serial.run(line), telnet.run(line), harness.line(line)] as const,
    );
    harness.run();
    for (const [index, expected] of Object.values(cases).entries()) {
      const [serial, remote, http] = results[index];
      expect([serial.answer, remote.answer, http.value.text.match(/.+/g) ?? []]).toEqual([
        expected,
        expected,
        expected,
      ]);
    }
  });

  test("a refusal is that of the API", () => {
    const harness = new Harness();
    const cases = [
      ["lamp/level", "101"],
      ["lamp/mode", "blue"],
      ["lamp/level", ""],
      ["lamp/nothing", "1"],
      ["lamp/peers", "[{"],
      ["lamp/peers/2/name", "a"],
      ["lamp/pair", '{"name":"a"}'],
      ["auth/removeUser", "nobody"],
    ].map(([path, body]) => ({
      api: harness.request("POST", `/api/${path}`, body),
      http: harness.line(`set ${path} ${body}`),
      serial: harness.serial.run(`call ${path} ${body}`),
    }));
    harness.run();
    for (const { api, http, serial } of cases) {
      const { status, json } = api.value;
      expect(status).toBeGreaterThanOrEqual(400);
      expect(http.value).toMatchObject({ status, json });
      expect(answerOf(serial.answer)).toMatchObject({ status, message: json.message, path: json.path });
    }
  });

  test("what is no line of the console is refused, and a long one is not run in part", () => {
    const harness = new Harness();
    const long = `set lamp/label ${"x".repeat(241)}`;
    const lines = ["reboot", "show lamp level", "log loud", "su root", "exit", "show\nshow", long];
    const refused = lines.map((line) => harness.line(line));
    const typed = harness.serial.run(long);
    const label = harness.line("\ufeffshow lamp/label\r\n");
    const longest = harness.serial.run(long.slice(0, -1));
    const get = harness.get("/api/console/run");
    harness.run();
    expect(statusesOf([...refused, get])).toEqual([404, 400, 400, 400, 400, 400, 413, 405]);
    expect(typed.answer).toEqual(["error 413: a line has at most 255 bytes"]);
    expect(label.value.text).toBe('lamp/label = ""\n');
    expect(longest.answer).toEqual([`lamp/label = "${"x".repeat(240)}"`]);
  });

  test("show alone lists every value that the API has, and show info the device", () => {
    const harness = new Harness();
    const all = harness.serial.run("show");
    const modules = ["system", "auth", "console", "lamp"].map((name) => [name, harness.get(`/api/${name}`)] as const);
    const [info, shown, help] = [harness.get("/api/info"), harness.line("show info"), harness.serial.run("help")];
    harness.run();
    const leaves = (value: unknown, path: string): [string, unknown][] =>
      value && typeof value === "object" && Object.keys(value).length && !("set" in value)
        ? Object.entries(value).flatMap(([key, member]) => leaves(member, `${path}/${key}`))
        : [[path, value]];
    const expected = Object.fromEntries(modules.flatMap(([name, { value }]) => leaves(value.json, name)));
    expect(answerOf(all.answer).values).toEqual({
      ...expected,
      "console/syslog/server": null,
      "lamp/night/note": null,
    });
    expect(answerOf(shown.value.text.split("\n")).values).toEqual(info.value.json);
    expect(help.answer).toContainEqual(expect.stringMatching(/^lamp +Lamp$/));
  });

  test("a command that answers later is waited for, and other writers take their turn after it", () => {
    const harness = new Harness();
    const telnet = harness.telnet();
    const early = harness.serial.run("call lamp/wait 1000", 20);
    const second = telnet.run("set lamp/level 7", 20);
    const http = harness.open("POST", "/api/console/run").send("set lamp/mode warm").end();
    const read = harness.line("show lamp/mode");
    const [late, turn] = [harness.serial.type("", 100), telnet.read()];
    const third = http.finish();
    harness.run();
    expect([early.rows.at(-1), second.rows.at(-1)]).toEqual(["", ""]);
    expect([late.rows[0], turn.rows[0]]).toEqual(["ok", "lamp/level = 7 %"]);
    expect([read.value.text, third.value.text]).toEqual(['lamp/mode = "off"\n', 'lamp/mode = "warm"\n']);
  });

  test("a request that was given up while it waited does not hold the next for long", () => {
    const harness = new Harness();
    harness.open("POST", "/api/console/run").send("call lamp/wait 20000").end().close();
    const next = harness.open("POST", "/api/console/run").send("set lamp/level 9").end();
    harness.settle(30, 100);
    const reply = next.finish();
    harness.run();
    expect(reply.value.text).toBe("lamp/level = 9 %\n");
  });

  test("the hook's output is cut to what a terminal holds, and has no telnet command in it", () => {
    const harness = new Harness();
    const flood = harness.telnet().run("AT+FLOOD");
    harness.run();
    expect(flood.answer).toEqual([expect.stringMatching(/^peer: AT\+FLOOD\?{286,}\.\.\.$/)]);
  });
});

describe("editing", () => {
  const lastRow = (keys: string[]) => {
    const harness = new Harness();
    const reads = keys.map((key) => harness.serial.type(key, 12));
    harness.run();
    return screenOf(Buffer.concat(reads.map((read) => read.bytes))).slice(-2);
  };

  test.for([
    ["sh\t", "# show"],
    ["show LA\t", "# show lamp/"],
    ["show lamp/le\t", "# show lamp/level"],
    ["set lamp/lu\t", "# set lamp/lu"],
    ["call lamp/c\t", "# call lamp/count"],
    ["set lamp/n\tf\t", "# set lamp/night/from"],
    ["set lamp/mode wa\t", "# set lamp/mode warm"],
    ["set lamp/on t\t", "# set lamp/on true"],
    ["log w\t", "# log warning"],
    ["call auth/logi\t", "# call auth/logi"],
    [`show lamp/level\rhelp lamp\r${UP}${UP}`, "# show lamp/level"],
    [`log off\rlog off\rAT\r${UP}${UP}${UP}${DOWN}`, "# AT"],
    [`log off\r${UP}${DOWN}`, "#"],
    ["show lamp/level\x17\x17x", "# show x"],
    ["junk\x03", "#"],
    ["ab\x1b[1;5Pc\x1b[200~d", "# abcd"],
  ])("%j gives %j", ([keys, row]) => {
    expect(lastRow([keys]).at(-1)).toBe(row);
  });

  test("Tab lists the choices when it can add nothing", () => {
    expect(lastRow(["set lamp/l\t"])).toEqual(["level  label", "# set lamp/l"]);
  });

  test("the screen and the line are those of a plain model, for any keys", () => {
    type Model = { before: string[]; after: string[] };
    const keys: Record<string, (model: Model) => unknown> = {
      "\x7f": (m) => m.before.pop(),
      "\b": (m) => m.before.pop(),
      "\x1b[3~": (m) => m.after.shift(),
      [LEFT]: (m) => m.after.unshift(...m.before.splice(-1)),
      [RIGHT]: (m) => m.before.push(...m.after.splice(0, 1)),
      "\x1bOH": (m) => m.after.unshift(...m.before.splice(0)),
      "\x1b[4~": (m) => m.before.push(...m.after.splice(0)),
      "\x15": (m) => m.before.splice(0),
      "\x0b": (m) => m.after.splice(0),
    };
    const text = fc.constantFrom("a", "b", "é", "€", "x".repeat(9));
    const key = fc.oneof({ arbitrary: text, weight: 3 }, fc.constantFrom(...Object.keys(keys)));
    const batches = fc.array(fc.array(key, { maxLength: 5 }), { maxLength: 5 });
    const harness = new Harness();
    const runs = fc.sample(batches, { seed: 1, numRuns: 150 }).map((typed) => {
      const model: Model = { before: [], after: [] };
      for (const one of typed.flat()) one in keys ? keys[one](model) : model.before.push(...one);
      const reads = ["\x03", ...typed.map((batch) => batch.join(""))].map((batch) => harness.serial.type(batch, 4));
      const cursor = harness.serial.type("|", 2);
      return { model, reads: [...reads, cursor], entered: harness.serial.type("\x01AT\r", 6) };
    });
    harness.run();
    for (const { model, reads, entered } of runs) {
      const line = `${model.before.join("")}|${model.after.join("")}`;
      const row = screenOf(Buffer.concat(reads.map((read) => read.bytes))).at(-1) as string;
      expect(entered.answer).toEqual([`peer: AT${line}`]);
      if (Buffer.byteLength(line) <= 77) expect(row).toBe(`# ${line}`);
      else expect([line.includes(row.slice(2)), row.includes("|"), row.length < 80]).toEqual([true, true, true]);
    }
  });

  test("the page's keys get the completed line, or what may be kept of it, before the output", () => {
    const harness = new Harness();
    const press = (key: string, line: string) => harness.line(line, { "?key": key });
    const answers = [
      press("Tab", "show lamp/le"),
      press("Tab", "set lamp/mode w"),
      press("Enter", "set lamp/key hunter2"),
      press("Enter", "show lamp/x"),
    ];
    harness.run();
    expect(answers.map(({ value }) => value.text)).toEqual([
      "show lamp/level \n",
      "set lamp/mode w\nwarm  white\n",
      'set lamp/key \nlamp/key = {"set":true}\n',
      expect.stringMatching(/^show lamp\/x\nerror 404 at lamp\/x: .*\n$/),
    ]);
  });
});

describe("secrets", () => {
  test.for([
    "set lamp/key ZZZ",
    "set LAMP/KEY=ZZZ",
    "set lamp/kye ZZZ",
    "sett lamp/key ZZZ",
    "lamp/key ZZZ",
    'set lamp/peers [{"name":"a","password":"ZZZ"}]',
    "set lamp/peers/0/password ZZZ",
    'set lamp {"cmd":"key","value":"ZZZ"}',
    'set {"device":"lamp","cmd":"key","value":"ZZZ"}',
    'call lamp/pair{"name":"a","code":"ZZZ"}',
    "su root ZZZ",
    `set lamp/key ZZZ\x01${"\x04".repeat(12)}AT\x05\x03`,
    `set lamp/level 1${LEFT}${LEFT}\x17key\x05ZZZ`,
  ])("%j is not echoed, logged or recalled", (line) => {
    const harness = new Harness();
    const reads = [...`${line}\r`, UP, "\x03log\r"].map((key) => harness.serial.type(key, 6));
    harness.run();
    const heard = Buffer.concat(reads.map((read) => read.bytes)).toString();
    expect(heard).toContain("***");
    expect(heard).not.toContain("Z");
  });

  test("a packet of Improv is no input, and leaves the line that is being typed", () => {
    const harness = new Harness();
    const data = bytes(1, 15, 4, "Home", 9, "ZZZ\rhelp\r");
    const packet = bytes("IMPROV", 1, 3, data.length, ...data, 13, "\n");
    const reads = [harness.serial.type("show lamp/"), harness.serial.type(bytes("IMPROV\x01\x03\xff"))];
    const last = harness.serial.type(Buffer.concat([packet, packet.subarray(0, -1), bytes("on\r")]));
    harness.run();
    expect(screenOf(Buffer.concat([...reads, last].map((read) => read.bytes)))).toEqual([
      "# show lamp/on",
      "lamp/on = false",
      "#",
    ]);
  });
});

describe("roles", () => {
  const lines = ["help", "show lamp/lux", "show lamp/level", "show lamp/pin", "set lamp/level 2", "log", "AT"];
  const expected = {
    guest: [200, 401, 401, 401, 401, 401, 401],
    viewer: [200, 200, 200, 403, 403, 403, 403],
    admin: [200, 200, 200, 200, 200, 200, 200],
  };

  test("on a guarded device a terminal starts as a guest, and su and exit change that", () => {
    const harness = new Harness();
    const admin = harness.claim();
    const telnet = harness.telnet(1, admin);
    const all = (terminal: typeof telnet) => lines.map((line) => terminal.run(line));
    const [guest, local] = [all(telnet), all(harness.serial)];
    const tab = telnet.type("show l\t\x03");
    const http = [{}, admin].map((headers) => lines.map((line) => harness.line(line, headers)));
    const kid = harness.serial.su("kid", 'battery "staple"');
    const [viewer, shown, twice] = [
      all(harness.serial),
      harness.serial.run("show lamp"),
      harness.serial.run("su root"),
    ];
    const root = telnet.su("root", "correct horse");
    const administrator = all(telnet);
    const [left, recalled] = [harness.serial.run("exit"), harness.serial.type(UP)];
    harness.run();
    const statuses = (reads: typeof guest) => reads.map((read) => answerOf(read.answer).status);
    expect([guest, administrator].map(statuses)).toEqual([expected.guest, expected.admin]);
    expect(http.map(statusesOf)).toEqual([expected.guest, expected.admin]);
    // The serial port prints the log for anyone.
    expect([local, viewer].map(statuses)).toEqual([expected.guest.with(5, 200), expected.viewer.with(5, 200)]);
    expect([guest[0].answer.join(), tab.rows[0], shown.answer.join()]).toEqual([
      expect.not.stringContaining("lamp"),
      "show l",
      expect.not.stringContaining("pin"),
    ]);
    expect([kid.rows, root.rows, left.rows.at(-1), recalled.rows]).toEqual([["", "$"], ["", "#"], ">", [""]]);
    expect(answerOf(twice.answer).status).toBe(409);
  });

  test("su on an open device says that there is no need, and a terminal loses its rights when the device is claimed", () => {
    const harness = new Harness();
    const telnet = harness.telnet();
    const open = telnet.run("su root");
    telnet.run("log");
    harness.claim();
    harness.log("private").settle();
    const [quiet, after] = [telnet.read(), telnet.run("show lamp/level")];
    harness.run();
    expect(open.answer).toEqual([expect.stringMatching(/^error 409: the device has no accounts/)]);
    expect([quiet.bytes.length, after.answer]).toEqual([0, ["error 401: log in first"]]);
  });

  test("wrong passwords share the throttle of HTTP, and none is recalled", () => {
    const harness = new Harness();
    const telnet = harness.telnet(1, harness.claim());
    const tries = Array.from({ length: 6 }, () => {
      telnet.do("type", "su root\rZZZZZZZZ\r").settle(1, 10).settle(200, 0).settle(1, 10).settle(200, 0);
      return telnet.read();
    });
    // The harness takes the header's length as the address.
    const http = harness.request("POST", "/api/auth/login", { username: "root", password: "x" }, { Peer: "1" });
    const recalled = telnet.type(`${UP}${UP}`);
    harness.run();
    expect(tries.map((read) => /error (\d+)/.exec(`${read.bytes}`)?.[1]).join()).toBe("401,401,401,401,429,429");
    expect(http.value.status).toBe(429);
    expect([...tries, recalled].map((read) => read.bytes).join()).not.toMatch(/[Z*]/);
  });

  test("a login ends with the connection, with a quarter of an hour of silence, and with its user", () => {
    const harness = new Harness();
    const admin = harness.claim();
    const telnet = harness.telnet(1, admin);
    telnet.su("kid", 'battery "staple"');
    harness.serial.su("kid", 'battery "staple"');
    const both = harness.board();
    telnet.do("hang-up").settle();
    const one = harness.board();
    harness.settle(16, 60_000);
    const none = harness.board();
    const idle = harness.serial.run("show lamp/level");
    harness.serial.su("kid", 'battery "staple"');
    harness.request("POST", "/api/auth/removeUser", { name: "kid" }, admin);
    const removed = harness.serial.run("show lamp/level");
    harness.run();
    const counts = [both, one, none].map(({ value }) => value.entries().join().split('"name":"kid","hash"').length - 1);
    expect(counts).toEqual([2, 1, 0]);
    expect([idle, removed].map((read) => answerOf(read.answer).status)).toEqual([401, 401]);
  });
});

describe("the log", () => {
  const texts = (rows: string[]) => rows.map((row) => row.replace(/^ *\d+\.\d{3} /, ""));

  test("log shows what is kept down to a level and then follows, around the line that is being typed", () => {
    const harness = new Harness();
    const telnet = harness.telnet();
    for (const level of LEVELS) harness.log(level, level);
    const [kept, http] = [telnet.run("log warning"), harness.line("log")];
    const before = telnet.type("show");
    harness.set({ console: { logLevel: "debug" } });
    harness.log("fine", "debug").request("POST", "/wire/0/format", "100%s");
    const after = telnet.type("");
    telnet.run("\x03log off");
    harness.log("unseen", "error");
    const [off, serial] = [telnet.type(""), harness.serial.read()];
    harness.run();
    expect(texts(kept.answer)).toEqual(["E error", "W warning"]);
    expect(texts(http.value.text.split("\n"))).toEqual(["E error", "W warning", "I info", ""]);
    expect(texts(screenOf(Buffer.concat([bytes("# "), before.bytes, after.bytes])))).toEqual(["W 100%s=42", "# show"]);
    expect(off.bytes).toHaveLength(0);
    expect(texts(serial.rows)).toEqual(["E error", "W warning", "I info", "D fine", "W 100%s=42", "E unseen", ""]);
  });

  test("the ring keeps the latest lines whole, whatever their bytes", () => {
    const line = fc.oneof(
      fc.uint8Array({ maxLength: 260, size: "max" }),
      fc.string({ unit: "grapheme", maxLength: 90, size: "max" }),
    );
    const harness = new Harness();
    harness.do("join", 1).settle().received(1);
    const lines = fc.sample(line, { seed: 2, numRuns: 300 });
    const events = lines.map((text) => harness.log(text).settle(2, 100).received(1));
    const kept = harness.line("log");
    harness.run();
    const sent = events.map(({ value }) => value.messages.find(({ type }) => type === "log").text as string);
    for (const [index, text] of sent.entries()) {
      expect(text).not.toMatch(/\p{Cc}/u);
      expect(Buffer.byteLength(text)).toBeLessThanOrEqual(191);
      if (typeof lines[index] === "string" && !/\p{Cc}/u.test(lines[index]))
        expect(lines[index].slice(0, text.length)).toBe(text);
    }
    const rows = texts(new TextDecoder("utf8", { fatal: true }).decode(kept.value.bytes).split("\n").slice(0, -1));
    expect(rows).toEqual(sent.slice(-rows.length).map((text) => `I ${text}`));
    expect(kept.value.bytes.length).toBeGreaterThan(3800);
  });

  test("with the serial terminal off, the port is left alone and lines are printed as without the module", () => {
    const harness = new Harness();
    const last = harness.serial.run("set console/serial off");
    harness.log("printed", "warning");
    const [ignored, board] = [harness.serial.run("help"), harness.board()];
    harness.run();
    expect([last.rows[1], ignored.bytes.length]).toEqual(["console/serial = false", 0]);
    expect(texts(board.value.log.split("\n"))).toEqual(["W printed", ""]);
  });

  test("a late client of /ws gets what is kept, and is told how much is lost", () => {
    const harness = new Harness();
    for (let i = 0; i < 100; i++) harness.log(`${i}`.padEnd(92, "."), "warning");
    const received = harness.do("join", 1).settle(200).received(1);
    harness.run();
    const events = received.value.messages.filter(({ type }) => type === "log");
    expect(events[0]).toEqual({ type: "log", lost: 60, uptimeMs: 20, level: "warning", text: "60".padEnd(92, ".") });
    expect(events.slice(1).map(({ lost }) => lost)).toEqual(Array(39).fill(0));
  });

  test("syslog gets the lines from before there was a network, with the time at which they were written", () => {
    const harness = new Harness();
    harness.syslog.pace(0);
    harness.set({ console: { syslog: { server: "127.0.0.1" }, logLevel: "debug" } });
    harness.log("early", "error").settle(50, 100);
    harness.request("POST", "/clock", "", { Now: `${Date.UTC(2028, 1, 29, 0, 0, 4, 50)}` });
    harness.syslog.pace(1);
    harness.log("21 °C", "debug");
    const sent = harness.syslog.type("", 200);
    harness.run();
    expect(`${sent.bytes}`.split("\n")).toEqual([
      '<131>1 2028-02-28T23:59:59.050Z attic harness - - [meta sequenceId="1"] early',
      '<135>1 2028-02-29T00:00:04.050Z attic harness - - [meta sequenceId="2"] \ufeff21 °C',
      "",
    ]);
  });

  test("syslog's dates are those of the calendar, and a dash while the time is not known", () => {
    const harness = new Harness();
    harness.set({ console: { syslog: { server: "127.0.0.1" } } });
    harness.log("a").settle(1);
    const times = fc.sample(fc.noBias(fc.integer({ min: Date.UTC(2024, 0), max: Date.UTC(2105, 0) })), {
      seed: 4,
      numRuns: 90,
    });
    times.push(Date.UTC(2100, 2) - 1, Date.UTC(2100, 2), Date.UTC(2029, 0) - 1);
    for (const time of times) harness.request("POST", "/clock", "", { Now: `${time}` }) && harness.log("a").settle(1);
    const sent = harness.syslog.read();
    harness.run();
    expect(`${sent.bytes}`.match(/(?<=>1 )\S+/g)).toEqual(["-", ...times.map((time) => new Date(time).toISOString())]);
  });

  test("the raw stream is the same wherever its bytes are split, and shows what is no text as hexadecimal", () => {
    const stream = Buffer.concat([bytes("ok €😀\r\n\t", 0, 27, 0xff, 0xe2, 0x82, "!"), Buffer.alloc(500, "é")]);
    const harness = new Harness().do("join", 1);
    const runs = [1, 2, 3, 7, 999].map((size) => {
      for (let at = 0; at < stream.length; at += at < 30 ? size : 101) {
        harness.serial.do("raw", stream.subarray(at, at + (at < 30 ? size : 101))).settle(3, 100);
      }
      return harness.settle().received(1);
    });
    const flooded = harness.serial.do("raw", "x".repeat(3000)).settle().received(1);
    harness.run();
    const raw = ({ value }: typeof flooded) => value.messages.filter(({ type }) => type === "raw");
    const textOf = (run: typeof flooded) => raw(run).reduce((all, { text }) => all + text, "");
    for (const run of runs) expect(textOf(run)).toBe(`ok €😀\r\n\t\\x00\\x1b\\xff\\xe2\\x82!${"é".repeat(250)}`);
    expect([raw(flooded)[0].lost, textOf(flooded).length]).toEqual([952, 2048]);
  });
});

describe("slow terminals", () => {
  test("one that takes a byte at a time gets the same text, long values and results too", () => {
    const harness = new Harness();
    harness.set({ lamp: { label: "é".repeat(450) } });
    harness.serial.pace(1);
    const results = ["show", "help", "show lamp/entities", "call lamp/count 200"].map((line) => {
      harness.serial.do("type", `${line}\r`).settle(1).settle(6000, 1);
      return [harness.serial.read(), harness.line(line)] as const;
    });
    harness.run();
    for (const [serial, http] of results)
      expect(serial.answer).toEqual(
        http.value.text
          .split("\n")
          .slice(0, -1)
          .map((row) => row.trimEnd()),
      );
  });

  test("no answer is a mix of two values or of two results", () => {
    const harness = new Harness();
    harness.set({ lamp: { label: "a".repeat(900) } });
    const begun = harness.serial.pace(100).run("show lamp/label", 3);
    harness.serial.pace(0);
    harness.set({ lamp: { label: "b".repeat(900) } });
    const changed = harness.serial.pace(100).type("");
    harness.serial.run("call lamp/count 200", 4);
    harness.serial.pace(0);
    const held = harness.request("POST", "/api/lamp/count", "1");
    const taken = harness.settle(3, 1000).request("POST", "/api/lamp/count", "1");
    const cut = harness.serial.pace(100).type("");
    harness.run();
    expect(screenOf(Buffer.concat([begun.bytes, changed.bytes]))[1]).toMatch(
      /^lamp\/label = "a+\.\.\. \(changed meanwhile\)$/,
    );
    expect(statusesOf([held, taken])).toEqual([0, 200]);
    expect(cut.rows.slice(-2)).toEqual(["... (the rest is lost)", "#"]);
  });

  test("one that stalls keeps nobody waiting; telnet drops it, and serial says what it has missed", () => {
    const harness = new Harness();
    const [stalled, healthy] = [harness.telnet(1).pace(0), harness.telnet(2)];
    stalled.do("type", "show\r".repeat(100));
    harness.serial.pace(0);
    for (let i = 0; i < 100; i++) harness.log("x".repeat(92)).settle(1);
    const [answer, before] = [healthy.run("set lamp/level 5"), stalled.read()];
    harness.settle(31, 1000);
    const [after, resumed] = [stalled.read(), harness.serial.pace(128).type("", 200)];
    harness.run();
    expect([answer.answer, before.closed, after.closed]).toEqual([["lamp/level = 5 %"], false, true]);
    expect([resumed.rows[1], resumed.rows.length]).toEqual(["... (59 lost)", 43]);
  });
});

describe("with one loop() in 2 s", () => {
  test("the lines that have gathered all run in the next, on a port that takes 16 bytes at a time too", () => {
    const harness = new Harness();
    const levels = Array.from({ length: 30 }, (_, level) => level);
    const shown = [harness.serial.pace(16), harness.telnet()].map((wire) => {
      harness.settle(1, 2000);
      wire.do("type", levels.map((level) => `set lamp/level ${level}\r\n`).join("")).settle(1, 2000);
      return wire.read();
    });
    harness.run();
    for (const { rows } of shown) {
      expect(rows.filter((row) => row.startsWith("lamp/"))).toEqual(levels.map((level) => `lamp/level = ${level} %`));
    }
  });

  test("a command that answers later ends, while a second line waits for it", () => {
    const harness = new Harness();
    const [first, second] = ["call lamp/wait 5000", "set lamp/level 9"].map((line) =>
      harness.open("POST", "/api/console/run").send(line).end(),
    );
    for (let pass = 0; pass < 3; pass++) {
      harness.settle(1, 2000);
      second.end();
      first.end();
    }
    const replies = [first.finish(), second.finish()];
    harness.run();
    expect(replies.map(({ value }) => value.text)).toEqual(["ok\n", "lamp/level = 9 %\n"]);
  });
});

describe("telnet", () => {
  test("it is off until it is turned on, and closes its clients when it is turned off", () => {
    const harness = new Harness();
    const off = harness.serial.read();
    const last = harness.telnet().run("set console/telnet off");
    harness.run();
    expect([off.listening, last.rows[1], last.closed, last.listening]).toEqual([
      false,
      "console/telnet = false",
      true,
      false,
    ]);
  });

  test("it offers its options, refuses the others, and answers no answer", () => {
    const harness = new Harness();
    const telnet = harness.telnet();
    const greeting = telnet.read();
    const exchanges = [
      [bytes(IAC, DO, 1, IAC, DO, 3, IAC, WILL, 31, IAC, DO, 1), bytes()],
      [bytes(IAC, DO, 24, IAC, WILL, 34, IAC, WILL, 1), bytes(IAC, WONT, 24, IAC, DONT, 34, IAC, DONT, 1)],
      [bytes(IAC, DONT, 24, IAC, WONT, 34, IAC, 241, IAC, SB, 24, "x\r", IAC, IAC, IAC, SE), bytes()],
      [bytes(IAC, DONT, 3, IAC, DONT, 3, IAC, DO, 3), bytes(IAC, WONT, 3, IAC, WILL, 3)],
      [bytes(IAC, DONT, 1, "junk", IAC, 248, "ATx", IAC, 247, "\r", 0), bytes(IAC, WONT, 1, "# peer: AT\r\n# ")],
    ].map(([sent, expected]) => [telnet.type(sent), expected] as const);
    harness.run();
    expect(greeting.bytes.subarray(0, 9)).toEqual(bytes(IAC, WILL, 1, IAC, WILL, 3, IAC, DO, 31));
    for (const [read, expected] of exchanges) expect(read.bytes.toString("latin1")).toBe(expected.toString("latin1"));
  });

  test("a long line scrolls within the window's width", () => {
    const harness = new Harness();
    const line = "0123456789".repeat(5);
    const typed = harness.telnet().type(bytes(IAC, SB, 31, 0, 30, 0, IAC, IAC, IAC, SE, line));
    harness.run();
    expect(typed.rows.at(-1)).toBe(`# ${line.slice(-27)}`);
  });

  test("a third client is turned away, and a guest is disconnected after a minute of typing", () => {
    const harness = new Harness();
    const admin = harness.claim();
    const [guest, user, third] = [1, 2, 3].map((client) => harness.telnet(client, admin));
    const refused = third.read();
    user.su("root", "correct horse");
    for (let i = 0; i < 7; i++) guest.do("type", "help\r").settle(20, 500);
    const [dropped, kept, next] = [guest.read(), user.read(), harness.telnet(3, admin).read()];
    harness.settle(16, 60_000);
    const idle = user.read();
    harness.run();
    expect([refused.closed, refused.rows[0]]).toEqual([true, "Too many clients; try again later."]);
    expect([dropped.closed, kept.closed, next.rows.at(-1), idle.closed]).toEqual([true, false, ">", true]);
  });
});

test("after any lines and bytes, every terminal still answers", () => {
  const word = fc.constantFrom(
    ...[
      "help ",
      "show ",
      "set ",
      "call ",
      "log ",
      "su ",
      "AT",
      "lamp",
      "info",
      "peers",
      "night",
      "label",
      "count",
      "key",
    ],
    ...[
      "/",
      "/",
      " ",
      "=",
      "0",
      "1",
      "{",
      "}",
      "[",
      '"',
      "\\",
      "value",
      "entities",
      "é",
      "\t",
      "\r",
      "\r",
      "\n",
      "\x7f",
    ],
    ...[UP, DOWN, LEFT, RIGHT, "\x01", "\x15", "\x17", "\x1b", "IMPROV\x01", "x".repeat(120)],
  );
  const command = fc
    .tuple(fc.integer({ min: 236, max: 255 }), fc.constantFrom(0, 1, 3, 31, 255))
    .map((pair) => bytes(IAC, ...pair));
  const piece = fc.oneof(
    { arbitrary: word.map((text) => bytes(text)), weight: 8 },
    command,
    fc.uint8Array({ maxLength: 4 }),
  );
  const inputs = fc.sample(
    fc.array(piece, { maxLength: 40, size: "max" }).map((pieces) => Buffer.concat(pieces)),
    { seed: 3, numRuns: 60 },
  );
  const harness = new Harness();
  const results = inputs.map((input, index) => {
    const telnet = harness.telnet();
    for (const terminal of [telnet, harness.serial]) terminal.pace(1 + (index % 5) * 80).do("type", input);
    const http = [input, ...`${input}`.split(/[\r\n]/).slice(0, 2)].map((line) => harness.line(line));
    harness.line(input, { "?key": "Tab" });
    harness.settle(100, 1);
    for (const terminal of [telnet, harness.serial]) terminal.pace(999);
    telnet.do("hang-up").settle(150);
    return { http, closed: telnet.read(), serial: harness.serial.type("\x03AT\r", 10) };
  });
  harness.run();
  for (const { http, closed, serial } of results) {
    expect([closed.closed, serial.rows.at(-2)]).toEqual([true, "peer: AT"]);
    for (const status of statusesOf(http)) expect([200, 400, 404, 413]).toContain(status);
  }
});
