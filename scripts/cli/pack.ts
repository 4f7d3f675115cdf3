import type { Command } from "commander";

export function addPackCommand(program: Command): void {
  program.command("pack");
}
