import { type Command, Option } from "commander";
import { DEFAULTS, type HeaderOptions, isOptionName, OPTIONS, type OptionName, setOption } from "../header/options.ts";
import { UsageError } from "../system/errors.ts";

interface Flags {
  config?: string;
  json?: boolean;
}

async function run(given: Partial<HeaderOptions>, flags: Flags): Promise<void> {
  const [{ findRcFile, readRcFile }, { planHeader }, { formatListing }] = await Promise.all([
    import("../header/rc-file.ts"),
    import("../header/header.ts"),
    import("../pack/report.ts"),
  ]);
  const rcPath = flags.config ?? findRcFile();
  const rc = rcPath === undefined ? { options: {}, notes: [] } : readRcFile(rcPath);
  const { sourcepath, ...options } = { ...DEFAULTS, ...rc.options, ...given };
  if (sourcepath === undefined) {
    throw new UsageError("the built app is not named", 'add -s FOLDER, or "sourcepath" in .svelteesp32rc.json');
  }
  const { report, finish } = await planHeader({ ...options, sourcepath });
  report.notes.unshift(...rc.notes);
  if (options.analyze && !flags.json) console.log(formatListing(report));
  finish();
  if (flags.json) return console.log(JSON.stringify(report));
  if (!options.analyze) console.log(formatListing(report));
  console.log(report.written.length > 0 ? `made ${report.written.join(" and ")}` : "nothing was written");
}

function addOption(command: Command, name: OptionName, given: Partial<HeaderOptions>): void {
  const { kind, help, short, former } = OPTIONS[name];
  const preset: unknown = Reflect.get(DEFAULTS, name);
  const description = preset && typeof preset === "string" ? `${help} (default: ${preset})` : help;
  const options = [new Option(`${short ? `-${short}, ` : ""}--${name} ${kind.placeholder}`, description)];
  if (former) options.push(new Option(`--${former} ${kind.placeholder}`).hideHelp());
  for (const option of options) {
    // A switch comes without a text.
    command.addOption(option).on(`option:${option.name()}`, (text: string | null) => {
      if (setOption(given, name, text ?? "true")) return;
      throw new UsageError(`${option.long} cannot be ${JSON.stringify(text)}`, `write ${kind.expected}`);
    });
  }
}

export function addHeaderCommand(program: Command): void {
  const command = program
    .command("header")
    .description("write one C++ header that serves a built web app, with the flags of svelteesp32");
  const given: Partial<HeaderOptions> = {};
  for (const name of Object.keys(OPTIONS).filter(isOptionName)) addOption(command, name, given);
  command
    .option("--config <path>", "the rc file (default: .svelteesp32rc.json, here or in your home folder)")
    .option("--json", "print the report as JSON")
    .action((flags: Flags) => run(given, flags));
}
