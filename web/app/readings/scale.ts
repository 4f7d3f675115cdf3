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
