import type { Command } from "commander";

async function run({ json }: { json?: boolean }): Promise<void> {
  const [{ examineComputer, examineProject }, { formatFindings }] = await Promise.all([
    import("../doctor/doctor.ts"),
    import("../doctor/report.ts"),
  ]);
  const findings = (await Promise.all([examineComputer(), examineProject(process.cwd())])).flat();
  console.log(json ? JSON.stringify({ findings }) : formatFindings(findings));
  if (findings.some(({ status }) => status === "error")) process.exitCode = 1;
}

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check this computer and this project, and say what to fix")
    .option("--json", "print the findings as JSON")
    .action(run);
}
