// Apart from calendar.ts, so that options can name these without loading luxon.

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
