const MINUTE = 60_000;
const STEP = 30 * MINUTE;

const clock = (minutes: number): string =>
  (minutes < 0 ? "-" : "") + new Date(Math.abs(minutes) * MINUTE).toISOString().slice(11, 16);

/** The POSIX form of this computer's time zone, from its changes in the year after `now`. */
export function posixZone(now: number): string {
  const offsetAt = (time: number): number => new Date(time).getTimezoneOffset();
  const start = now - (now % STEP);
  // For the start and the end of summer time: the offset before it, and its rule.
  const changes: [string, string][] = [];
  // 53 weeks, since a change falls on a day of the week.
  for (let time = start; time < start + 371 * 48 * STEP; time += STEP) {
    const [before, after] = [offsetAt(time - STEP), offsetAt(time)];
    if (before === after) continue;
    const wall = new Date(time - before * MINUTE);
    const day = wall.getUTCDate();
    // No zone changes in the fourth week but for its being the last.
    const week = day > 21 ? 5 : Math.ceil(day / 7);
    const rule = `,M${wall.getUTCMonth() + 1}.${week}.${wall.getUTCDay()}/${clock(+wall / MINUTE)}`;
    changes[+(after > before)] = [clock(before), rule];
  }
  const [begin, end] = changes;
  return `STD${begin && end ? `${begin[0]}DST${end[0]}${begin[1]}${end[1]}` : clock(offsetAt(now))}`;
}
