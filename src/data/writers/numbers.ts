/** Nine digits tell any two float32 values apart. */
const MOST_FLOAT32_DIGITS = 9;

/** The fewest digits that read back as the same float64. */
export function formatFloat64(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/** The fewest digits that read back as the same float32. */
export function formatFloat32(value: number): string {
  if (value === 0 || !Number.isFinite(value)) {
    return formatFloat64(value);
  }
  // Most values need seven or eight digits, so the search starts there.
  let shortest = withDigits(value, 7);
  if (shortest === undefined) {
    return String(withDigits(value, 8) ?? Number(value.toPrecision(MOST_FLOAT32_DIGITS)));
  }
  for (let digits = 6; digits > 0; digits--) {
    const shorter = withDigits(value, digits);
    if (shorter === undefined) {
      break;
    }
    shortest = shorter;
  }
  return String(shortest);
}

function withDigits(value: number, digits: number): number | undefined {
  const rounded = Number(value.toPrecision(digits));
  return Math.fround(rounded) === value ? rounded : undefined;
}
