import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readImage } from "../pack/littlefs/read.ts";
import { codeOf, UserError } from "../system/errors.ts";

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** The simulated device's flash: a folder with the firmware, the unpacked filesystem in `fs/`, and the settings. */
export class Flash {
  readonly program: string;
  private readonly files: string;
  private readonly imageMark: string;
  private readonly owner: string;

  constructor(readonly dir: string) {
    this.program = join(dir, process.platform === "win32" ? "firmware.exe" : "firmware");
    this.files = join(dir, "fs");
    this.imageMark = join(dir, "image.sha256");
    this.owner = join(dir, "simulator.pid");
  }

  /** Takes the folder for this process. */
  claim(): void {
    const inTheWay = [this.files, this.program].find((path) => existsSync(path) && !existsSync(this.imageMark));
    if (inTheWay)
      throw new UserError(
        `${inTheWay} is not the simulator's, and would be replaced`,
        "give --data-dir an empty folder",
      );
    const pid = existsSync(this.owner) ? Number(readFileSync(this.owner, "utf8")) : 0;
    if (isRunning(pid)) {
      throw new UserError(
        `another simulator (process ${pid}) is using ${this.dir}`,
        `stop it, or give this one its own --data-dir; if none runs, delete ${this.owner}`,
      );
    }
    mkdirSync(this.dir, { recursive: true });
    writeFileSync(this.owner, String(process.pid));
    writeFileSync(this.imageMark, "", { flag: "a" });
  }

  release(): void {
    rmSync(this.owner, { force: true });
  }

  writeFirmware(program: string): void {
    rmSync(this.program, { force: true });
    copyFileSync(program, this.program);
  }

  /** Does what `uploadfs` does, if the image is not the one that was flashed last. The settings lie elsewhere. */
  writeImage(imageFile: string): void {
    const image = readFileSync(imageFile);
    const digest = createHash("sha256").update(image).digest("hex");
    if (existsSync(this.files) && readFileSync(this.imageMark, "utf8") === digest) return;
    writeFileSync(this.imageMark, "");
    rmSync(this.files, { recursive: true, force: true });
    mkdirSync(this.files);
    for (const [path, content] of readImage(image)) {
      mkdirSync(dirname(join(this.files, path)), { recursive: true });
      writeFileSync(join(this.files, path), content);
    }
    writeFileSync(this.imageMark, digest);
  }
}
