/**
 * The chip of an environment, as a board's `build.mcu` names it. The simulator also runs where the platform, and so the
 * board's file, is not installed. Then the board's name has to tell, as in `esp32-s3-devkitc-1` or `lolin_c3_mini`.
 */
export function chipOf(mcu: string | undefined, board: string | undefined, isEsp8266: boolean): string {
  if (mcu) return mcu.toLowerCase();
  if (isEsp8266) return "esp8266";
  const series = /(?:esp32|[-_])(s[23]|c61|c[2356]|h2|p4)(?!\d)|(s[23])$/i.exec(board ?? "");
  return `esp32${(series?.[1] ?? series?.[2] ?? "").toLowerCase()}`;
}
