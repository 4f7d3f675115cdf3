/** Answers `port::callNode` (espalier/ports/host/node_call.h). The firmware waits meanwhile, so it must be quick. */
export type Service = (...args: Buffer[]) => Answer | Promise<Answer>;
export type Answer = (string | Uint8Array)[];

/** One run of the firmware, as its services see it. */
export interface Run {
  /** The device's flash. What is kept there outlives a restart. */
  dataDir: string;
  /** The port of the device's HTTP server on loopback. */
  httpPort: number;
  /** Aborted at power-off. */
  signal: AbortSignal;
}

/** Makes the services of one kind, by their names after the dot, when a run first asks for one. */
export type ServiceKind = (run: Run) => Record<string, Service>;
