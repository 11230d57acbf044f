const SIGNIFICANT_DIGITS = 4;

/** A whole number with commas, whatever the locale. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function countOf(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** What an evaluation's `rows` are. A forecaster scores a row once for each step ahead. */
export function scoredNoun(evaluation: {
  readonly perStep?: unknown;
  readonly unit?: string;
}): string {
  return evaluation.unit ?? (evaluation.perStep === undefined ? "row" : "forecast");
}

/** A metric or a loss, short enough to compare at a glance. */
export function formatNumber(value: number | null): string {
  if (value === null) {
    return "n/a";
  }
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) {
    return value.toExponential(SIGNIFICANT_DIGITS - 1);
  }
  if (size >= 1000) {
    return formatCount(value);
  }
  return size < 10 ? value.toFixed(SIGNIFICANT_DIGITS) : value.toPrecision(SIGNIFICANT_DIGITS);
}

/** A share of a whole, which rounds to neither 0% nor 100% unless it is that. */
export function formatShare(part: number, whole: number): string {
  const percent = whole === 0 ? 0 : (100 * part) / whole;
  if (percent > 0 && percent < 0.1) {
    return "<0.1%";
  }
  if (percent > 99.9 && percent < 100) {
    return ">99.9%";
  }
  return `${percent.toFixed(part === 0 || part === whole ? 0 : 1)}%`;
}
