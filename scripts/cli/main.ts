import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { explained, messageOf, UsageError, UserError } from "../system/errors.ts";
import { addBuildCommand } from "./build.ts";
import { addDevCommand } from "./dev.ts";
import { addDeviceCommand } from "./device.ts";
import { addDoctorCommand } from "./doctor.ts";
import { addHeaderCommand } from "./header.ts";
import { addInitCommand } from "./init.ts";
import { addPackCommand } from "./pack.ts";
import { addReleaseCommand } from "./release.ts";
import { addSimCommand } from "./sim.ts";

function describe(error: unknown): UserError {
  if (error instanceof UserError) return error;
  if (error instanceof CommanderError) return new UsageError(error.message.replace(/^error: /, ""), "see --help");
  const fix = "this is a fault in Espalier; report it with the output of a run with ESPALIER_DEBUG=1";
  return new UserError(messageOf(error), fix);
}

function report(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  if (error instanceof CommanderError && error.code === "commander.help") return 2;
  const failure = describe(explained(error));
  console.error(`error: ${failure.message}`);
  if (process.env.ESPALIER_DEBUG) console.error(error);
  if (process.argv.includes("--json")) {
    console.log(JSON.stringify({ error: { message: failure.problem, details: failure.details, fix: failure.fix } }));
  }
  return failure instanceof UsageError ? 2 : 1;
}

const program = new Command("espalier")
  .description("A web interface for ESP32 and ESP8266 firmware")
  .version(manifest.version)
  .enablePositionalOptions()
  .configureOutput({ outputError: () => {} })
  .exitOverride();

// Each command imports what it needs inside its action, so that the others start quickly.
addInitCommand(program);
addBuildCommand(program);
addDevCommand(program);
addSimCommand(program);
addPackCommand(program);
addHeaderCommand(program);
addDeviceCommand(program);
addReleaseCommand(program);
addDoctorCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
