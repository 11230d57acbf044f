import { addon } from "../../engine/addon.js";

/** Fewer numbers than this are not worth a call to the engine. */
const FEWEST_IN_BULK = 32;

/** Nine digits tell any two float32 values apart. */
const MOST_FLOAT32_DIGITS = 9;

/** With these, a float32 times the power is exact in float64: 24 bits and at most 28. */
const EXACT_POWERS = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/** Each number with the fewest digits that its precision needs, or `gap` if it is not finite. */
export function formatNumbers(values: Float32Array | Float64Array, gap: string): string[] {
  const text = values.length < FEWEST_IN_BULK ? undefined : addon().spellNumbers(values);
  if (text !== undefined) {
    const cells = text.split(",");
    return gap === "" ? cells : cells.map((cell) => cell || gap);
  }
  const digits = values instanceof Float32Array ? formatFloat32 : formatFloat64;
  return Array.from(values, (value) => (Number.isFinite(value) ? digits(value) : gap));
}

/** The fewest digits that read back as the same float64. */
export function formatFloat64(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/** The fewest digits that read back as the same float32. */
export function formatFloat32(value: number): string {
  if (value === 0 || !Number.isFinite(value)) {
    return formatFloat64(value);
  }
  const plain = withFewestDecimals(Math.abs(value));
  if (plain === undefined) {
    return withFewestDigits(value);
  }
  return value < 0 ? `-${plain}` : plain;
}

/** For numbers of an ordinary size. Arithmetic is several times faster than `toPrecision`. */
function withFewestDecimals(size: number): string | undefined {
  if (size < 1e-6 || size >= 1e6) {
    return undefined;
  }
  for (let decimals = 0; decimals < EXACT_POWERS.length; decimals++) {
    const power = EXACT_POWERS[decimals] ?? 1;
    const scaled = Math.round(size * power);
    if (Math.fround(scaled / power) === size) {
      const whole = Math.floor(scaled / power);
      const fraction = String(scaled - whole * power).padStart(decimals, "0");
      return decimals === 0 ? String(whole) : `${whole}.${fraction}`;
    }
  }
  return undefined;
}

function withFewestDigits(value: number): string {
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
