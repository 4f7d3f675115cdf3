import type { Config } from "./config.ts";

/** The environments that Espalier is for. If no platform has an Espressif name, those are all that have a board. */
export function espEnvironments(config: Config): string[] {
  const withBoard = config.environments().filter((env) => config.definition(`env:${env}`, "board"));
  const named = withBoard.filter((env) => /espressif(32|8266)/i.test(config.get(`env:${env}`, "platform") ?? ""));
  return named.length > 0 ? named : withBoard;
}
