// Times in names, read as Fossil 2.21 and its SQLite read them.

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)[\sT]*(?:(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([Zz]|[+-]\d\d:\d\d)?\s*)?$/;
const COMPACT =
  /^(19[7-9]\d|20\d\d|2100)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(?:([01]\d|2[0-4])([0-5]\d)([0-5]\d)?)?$/;
/** For each length of a time's text, the suffix that rounds it up to the end of its day, minute or second. */
const ROUNDING: Record<number, string> = { 10: " 23:59:59.999", 16: ":59.999", 19: ".999" };
/** The Unix epoch in milliseconds since the start of the Julian days. */
const JULIAN_EPOCH_MS = 210866760000000;
const DAY_MS = 86400000;

/** Unix milliseconds as the fraction of a day that Fossil's tables hold. */
export function toJulianDay(time: number): number {
  return (time + JULIAN_EPOCH_MS) / DAY_MS;
}

export function fromJulianDay(day: number): number {
  return Math.round(day * DAY_MS) - JULIAN_EPOCH_MS;
}

export function startsWithDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d/.test(text);
}

/** The ISO form of `YYYYMMDD`, `YYYYMMDDHHMM` or `YYYYMMDDHHMMSS`. */
export function expandCompact(text: string): string | undefined {
  const [, year, month, day, ...clock] = COMPACT.exec(text) ?? [];
  return year && `${year}-${month}-${day} ${clock.filter(Boolean).join(":")}`.trimEnd();
}

export function roundUp(text: string): string {
  return text + (ROUNDING[text.length] ?? "");
}

/** Unix milliseconds, or NaN. A day past the end of its month runs into the next, as in SQLite. */
export function parseTime(text: string, isLocal: boolean): number {
  if (text.toLowerCase() === "now") return Date.now();
  if (/^\d{1,7}(\.\d*)?$/.test(text)) return fromJulianDay(Number(text));
  const match = ISO.exec(text);
  if (!match) return Number.NaN;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((part) => Number(part ?? 0));
  const zone = match[7];
  const [zoneHours, zoneMinutes] = zone?.length > 1 ? zone.slice(1).split(":").map(Number) : [0, 0];
  if (
    month < 1 ||
    month > 12 ||
    day < 1 ||
    day > 31 ||
    hour > 24 ||
    minute > 59 ||
    second >= 60 ||
    zoneHours > 14 ||
    zoneMinutes > 59
  )
    return Number.NaN;
  const date = new Date(0);
  const ms = Math.round(1000 * second);
  if (isLocal && !zone) {
    date.setFullYear(year, month - 1, day);
    return date.setHours(hour, minute, 0, ms);
  }
  date.setUTCFullYear(year, month - 1, day);
  return date.setUTCHours(
    hour,
    minute + (zone?.[0] === "-" ? 1 : -1) * (60 * zoneHours + zoneMinutes),
    0,
    ms,
  );
}
