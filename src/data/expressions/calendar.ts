// Times as milliseconds since 1970 UTC, in a zone's calendar. NaN stands for no such time.

import type { DateTime } from "luxon";
import type { Pattern } from "../../support/pattern.js";
import { luxon } from "../schema/luxon.js";
import { patternOfFormat } from "../schema/times.js";

export const TIME_PARTS = [
  "year",
  "quarter",
  "month",
  "week",
  "weekYear",
  "day",
  "dayOfWeek",
  "dayOfYear",
  "hour",
  "minute",
  "second",
  "millisecond",
] as const;

export type TimePart = (typeof TIME_PARTS)[number];

export const TIME_UNITS = [
  "years",
  "quarters",
  "months",
  "weeks",
  "days",
  "hours",
  "minutes",
  "seconds",
  "milliseconds",
] as const;

export type TimeUnit = (typeof TIME_UNITS)[number];

// Names of months and days never follow the machine's language.
const LOCALE = "en-US";

export const DEFAULT_ZONE = "UTC";

function inZone(time: number, zone: string): DateTime {
  return luxon().DateTime.fromMillis(time, { zone, locale: LOCALE });
}

/** Luxon's names for the machine's own zone would make a model depend on where it runs. */
export function isZone(zone: string): boolean {
  return !/^(local|system|default)$/i.test(zone) && luxon().Info.normalizeZone(zone).isValid;
}

/** An expression reads a whole column by one format. */
let latest: { readonly format: string; readonly pattern: Pattern } | undefined;

function readMoment(text: string, format: string | undefined, zone: string): DateTime {
  const options = { zone, locale: LOCALE };
  if (format === undefined) {
    return luxon().DateTime.fromISO(text.replace(" ", "T"), options);
  }
  if (latest?.format !== format) {
    latest = { format, pattern: patternOfFormat(format) };
  }
  return latest.pattern.guard(text, () => luxon().DateTime.fromFormat(text, format, options));
}

/** Without a format, ISO 8601. An offset in the text overrides the zone. */
export function readTime(text: string, format: string | undefined, zone: string): number {
  // Luxon would put a bare time of day on today's date.
  if (format === undefined && !/^\d{4}-\d\d|^\d{8}/.test(text)) {
    return Number.NaN;
  }
  const moment = readMoment(text, format, zone);
  const candidates = moment.isValid ? moment.getPossibleOffsets() : [];
  const readIn = (fixedZone: string): number => readMoment(text, format, fixedZone).toMillis();
  const isRepeatedHour = candidates.length > 1 && readIn("UTC") !== readIn("UTC+1");
  // Luxon would settle it by today's offset. The earlier instant holds in every season.
  return isRepeatedHour ? Math.min(...candidates.map(Number)) : moment.toMillis();
}

/** Why text in this format cannot be read, or cannot be read the same on every day. */
export function faultOfFormat(format: string): string | undefined {
  const tokens = format.replace(/'[^']*'/g, "");
  if (!/[ykDfF]/.test(tokens)) {
    return "it has no year (yyyy)";
  }
  try {
    luxon().DateTime.fromFormat("", format, { locale: LOCALE });
    return undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

export function writeTime(time: number, format: string | undefined, zone: string): string | null {
  const moment = inZone(time, zone);
  if (!moment.isValid) {
    return null;
  }
  return format === undefined
    ? moment.toISO({ suppressMilliseconds: true })
    : moment.toFormat(format);
}

const PARTS: Record<TimePart, (moment: DateTime) => number> = {
  year: (moment) => moment.year,
  quarter: (moment) => moment.quarter,
  month: (moment) => moment.month,
  week: (moment) => moment.weekNumber,
  weekYear: (moment) => moment.weekYear,
  day: (moment) => moment.day,
  dayOfWeek: (moment) => moment.weekday,
  dayOfYear: (moment) => moment.ordinal,
  hour: (moment) => moment.hour,
  minute: (moment) => moment.minute,
  second: (moment) => moment.second,
  millisecond: (moment) => moment.millisecond,
};

const DAY = 86_400_000;

/** Those that a table's dates get by default, many times faster than through luxon. */
const UTC_PARTS: Partial<Record<TimePart, (date: Date) => number>> = {
  day: (date) => date.getUTCDate(),
  dayOfWeek: (date) => date.getUTCDay() || 7,
  dayOfYear: (date) => (date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY + 1,
  hour: (date) => date.getUTCHours(),
};

export function partOfTime(time: number, part: TimePart, zone: string): number {
  const quick = zone === DEFAULT_ZONE ? UTC_PARTS[part] : undefined;
  return quick ? quick(new Date(time)) : PARTS[part](inZone(time, zone));
}

/** Days and longer units follow the calendar, so a day across a clock change is not 24 hours. */
export function addToTime(time: number, amount: number, unit: TimeUnit, zone: string): number {
  return inZone(time, zone)
    .plus({ [unit]: amount })
    .toMillis();
}

export function startOfUnit(time: number, unit: TimeUnit, zone: string): number {
  const singular = unit.slice(0, -1) as "day";
  return inZone(time, zone).startOf(singular).toMillis();
}

export function timeBetween(start: number, end: number, unit: TimeUnit, zone: string): number {
  return inZone(end, zone).diff(inZone(start, zone), unit).get(unit);
}
