import type { Bootstrap, Interval, Intervals } from "../../metrics/findings.js";
import { countOf, formatNumber } from "../numbers.js";
import type { Phrase } from "../sheet.js";

export function formatSigned(value: number | null): string {
  return `${value !== null && value > 0 ? "+" : ""}${formatNumber(value)}`;
}

export function formatInterval({ low, high }: Interval, format = formatNumber): string {
  return `${format(low)} to ${format(high)}`;
}

export function withInterval(value: number | null, interval: Interval | null = null): Phrase {
  const figure = formatNumber(value);
  return interval === null ? figure : { figure, aside: formatInterval(interval) };
}

export function formatLevel(share: number): string {
  return `${Number((100 * share).toPrecision(6))}%`;
}

export function bootstrapNote({ confidence, resamples, unit, units }: Bootstrap): string {
  const drawn = countOf(units, unit, unit === "series" ? unit : `${unit}s`);
  const method = `${countOf(resamples, "resample")} of ${drawn}`;
  return `Ranges are ${formatLevel(confidence)} confidence intervals, from ${method}.`;
}

/** Those of one target among several, without its name. */
export function intervalsOfTarget(target: string, intervals: Intervals = {}): Intervals {
  const prefix = `${target}.`;
  const own = Object.entries(intervals).filter(([name]) => name.startsWith(prefix));
  return Object.fromEntries(own.map(([name, interval]) => [name.slice(prefix.length), interval]));
}
