/** Round marks for an axis, highest first, that enclose the values. They lie no closer together than `least`. */
export function marksFor(low: number, high: number, least = 0): { marks: number[]; step: number } {
  const rough = Math.max((high - low) / 3, least) || Math.abs(high) / 10 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  let [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  // A steady value runs through the middle, but an axis does not go below zero for it.
  if (first === last) [first, last] = [first && first - 1, last + 1];
  return { marks: Array.from({ length: last - first + 1 }, (_, index) => (last - index) * step + 0), step };
}

export const DAY_MS = 86_400_000;
const stepsInSeconds = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const stepsInDays = [1, 2, 4, 7, 14, 28, 56, 91, 182];
const timeSteps = [...stepsInSeconds.map((seconds) => seconds * 1000), ...stepsInDays.map((days) => days * DAY_MS)];
/** Weeks count from 5 January 1970, a Monday. */
const MONDAY = 4 * DAY_MS;

const zoneOffset = (time: number): number => new Date(time).getTimezoneOffset() * 60_000;

/** Round times by the local clock for an axis, earliest first, clear of its ends. They lie at least `least` apart. */
export function timeMarksFor(from: number, to: number, least: number): { marks: number[]; step: number } {
  const span = to - from;
  // On a phone, fewer times than dates fit side by side.
  const fits = (size: number): boolean =>
    size >= least && span / size <= (size < 60_000 ? 2.8 : size < DAY_MS ? 3.5 : 4.5);
  const step = timeSteps.find(fits) ?? 364 * DAY_MS;
  const first = Math.floor((from - zoneOffset(from) - MONDAY) / step);
  const marks = Array.from({ length: 8 }, (_, index) => {
    const local = (first + index) * step + MONDAY;
    // Within a few hours one offset serves, or the hour that daylight saving repeats would have no marks.
    return local + zoneOffset(step > 3_600_000 ? local + zoneOffset(local) : from);
  });
  return { marks: marks.filter((mark) => Math.abs((mark - from) / span - 0.5) < 0.44), step };
}
