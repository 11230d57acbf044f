/** How times are written. The system's zone and locale have no say. */

import { Pattern } from "../../support/pattern.js";
import type { Field } from "./field.js";
import { luxon } from "./luxon.js";

export type TimeStyle = Pick<Field, "format" | "dayFirst" | "zone">;

/** What a date such as 31/01/2024 shows about its column. `open` shows nothing, and needs to know. */
export type DateOrder = "dayFirst" | "monthFirst" | "open";

const CLOCK = String.raw`(?:(?:T|,?\s+)(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d{1,9}))?)?\s?(?<half>[ap]m)?\s?(?<offset>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?`;
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s)?`;
const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`;
const MONTH_NAME = String.raw`(?<month>[a-z]{3,9})\.?`;

const withClock = (date: string): RegExp => new RegExp(`^${date}${CLOCK}$`, "i");

const YEAR_LAST = withClock(
  String.raw`(?<first>\d\d?)(?<mark>[-/.])(?<next>\d\d?)\k<mark>(?<year>\d{4}|(?<=/|\d\d\D\d\d\D)\d\d)`,
);
const SPELLINGS = [
  withClock(String.raw`(?<year>\d{4})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`),
  YEAR_LAST,
  withClock(String.raw`${WEEKDAY}${DAY}[- ]${MONTH_NAME},?[- ](?<year>\d{4}|\d\d)`),
  withClock(String.raw`${WEEKDAY}${MONTH_NAME} ${DAY},? (?<year>\d{4})`),
];

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
/** Two-digit years from this one on are 19xx, as in POSIX. */
const PIVOT_YEAR = 69;
const MINUTE = 60_000;

type Parts = Partial<Record<string, string>>;

/** Undefined for a cell that does not start with a day and a month in digits. */
export function dateOrderOf(text: string): DateOrder | undefined {
  const parts = YEAR_LAST.exec(text)?.groups;
  const first = Number(parts?.first);
  const next = Number(parts?.next);
  if (parts === undefined || first === next || Math.min(first, next) > 12) {
    return undefined;
  }
  if (first > 12) {
    return "dayFirst";
  }
  return next > 12 ? "monthFirst" : "open";
}

/** The order that a field states, by either key. */
export function isDayFirst({ dayFirst, format = "" }: TimeStyle): boolean | undefined {
  const leading = /^(?:(d)d?\W+(?:MM?|LL?)|(?:MM?|LL?)\W+dd?)\W/.exec(format);
  return leading === null ? dayFirst : leading[1] !== undefined;
}

/**
 * Gives milliseconds since 1970, or NaN for a cell that is no time or whose day and month are not
 * settled. A cell that misses the format may still be in a spelling that is recognised.
 */
export function timeReader(style: TimeStyle): (text: string) => number {
  const { format, zone = "utc" } = style;
  const dayFirst = isDayFirst(style);
  if (format === undefined) {
    return (text) => recogniseTime(text, dayFirst, zone);
  }
  const { DateTime } = luxon();
  const options = { zone, locale: "en-US" };
  const parser = DateTime.buildFormatParser(format, options);
  const pattern = patternOfFormat(format);
  return (text) => {
    const time = pattern.guard(text, () => DateTime.fromFormatParser(text, parser, options));
    return time.isValid ? time.toMillis() : recogniseTime(text, dayFirst, zone);
  };
}

/** Luxon reads a format by a regular expression, which a run of short fields makes slow. */
export function patternOfFormat(format: string): Pattern {
  const parser = luxon().DateTime.buildFormatParser(format, { locale: "en-US" });
  const { regex } = parser as { regex?: RegExp };
  return new Pattern(regex?.source ?? "", "i", { written: format });
}

export function recogniseTime(text: string, dayFirst: boolean | undefined, zone = "utc"): number {
  for (const spelling of SPELLINGS) {
    const parts = spelling.exec(text)?.groups;
    if (parts !== undefined) {
      return inZone(dateOf(parts, dayFirst) + clockOf(parts), parts.offset, zone);
    }
  }
  return Number.NaN;
}

function dateOf(parts: Parts, dayFirst: boolean | undefined): number {
  const [day, month] = dayAndMonth(parts, dayFirst);
  let year = Number(parts.year);
  if (parts.year?.length === 2) {
    year += year < PIVOT_YEAR ? 2000 : 1900;
  }
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 ? date.getTime() : Number.NaN;
}

function dayAndMonth(parts: Parts, dayFirst: boolean | undefined): [number, number] {
  if (parts.month !== undefined) {
    const name = parts.month.toLowerCase();
    const month = Number(name) || MONTHS.findIndex((full) => full.startsWith(name)) + 1;
    return [Number(parts.day), month];
  }
  const first = Number(parts.first);
  const next = Number(parts.next);
  if (dayFirst === undefined && first !== next && Math.max(first, next) <= 12) {
    return [Number.NaN, Number.NaN];
  }
  return (dayFirst ?? first > 12) ? [first, next] : [next, first];
}

function clockOf({ hour = "0", minute = "0", second = "0", fraction = "", half }: Parts): number {
  let hours = Number(hour);
  if (hours > (half === undefined ? 23 : 12) || Number(minute) > 59 || Number(second) > 59) {
    return Number.NaN;
  }
  if (half !== undefined) {
    hours = (hours % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
  }
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  return (hours * 60 + Number(minute)) * MINUTE + Number(second) * 1000 + milliseconds;
}

/** The instant at which clocks showed `wallTime`, at the cell's own offset or else in the zone. */
function inZone(wallTime: number, offset: string | undefined, zone: string): number {
  if (offset !== undefined) {
    const digits = offset.replace(/\D/g, "");
    const minutes = Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2));
    return wallTime - (offset.startsWith("-") ? -minutes : minutes) * MINUTE;
  }
  if (zone.toLowerCase() === "utc" || Number.isNaN(wallTime)) {
    return wallTime;
  }
  const { DateTime } = luxon();
  // Luxon settles a repeated hour by today's offset. The earlier instant holds in every season.
  const local = DateTime.fromMillis(wallTime, { zone: "utc" }).setZone(zone, {
    keepLocalTime: true,
  });
  return Math.min(...local.getPossibleOffsets().map((time) => time.toMillis()));
}
