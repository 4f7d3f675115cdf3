import { plain } from "./report.ts";

/** On a terminal, one line below the output that is drawn anew. Elsewhere, a plain line for each slow step. */
export class Progress {
  private readonly isLive = process.stderr.isTTY && process.env.TERM !== "dumb" && !process.env.CI;
  private readonly steps = new Map<string, string>();
  private done = 0;

  constructor(
    private readonly title: string,
    private readonly total: number,
  ) {}

  start(name: string): void {
    this.steps.set(name, name);
    this.draw();
  }

  step(name: string, text: string): void {
    this.steps.set(name, `${name}: ${text}`);
    if (this.isLive) this.draw();
    else console.error(plain(`${name}: ${text}`));
  }

  /** `print` may write to the terminal. */
  finish(name: string, print: () => void): void {
    this.steps.delete(name);
    this.done++;
    if (this.isLive) process.stderr.write("\r\x1b[K");
    print();
    if (this.done < this.total) this.draw();
  }

  private draw(): void {
    if (!this.isLive) return;
    const filled = Math.floor((20 * this.done) / this.total);
    const bar = this.total > 1 ? ` [${"#".repeat(filled).padEnd(20, "-")}] ${this.done}/${this.total}` : "";
    // Those that have been at it longest come first. With wrapping off, the terminal cuts the line.
    const line = plain(`${this.title}${bar}  ${[...this.steps.values()].join(", ")}`).replaceAll("\n", " ");
    process.stderr.write(`\r\x1b[K\x1b[?7l${line}\x1b[?7h`);
  }
}
