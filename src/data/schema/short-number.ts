/** Whole numbers of this many digits, and these powers of ten, are exact in float64. */
const MOST_DIGITS = 15;

const ZERO = 0x30;
const POINT = 0x2e;
const MINUS = 0x2d;

/**
 * The value of text such as -12.5, else NaN. Most cells are like that, and one division rounds as
 * `Number` does, in a fraction of its time.
 */
export function parseShortNumber(text: string): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  if (text.length - start > MOST_DIGITS || text.length === start) {
    return Number.NaN;
  }
  let digits = 0;
  let divisor = 0;
  for (let index = start; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = digits * 10 + (code - ZERO);
      divisor *= 10;
    } else if (code === POINT && divisor === 0 && index > start) {
      divisor = 1;
    } else {
      return Number.NaN;
    }
  }
  const size = divisor === 0 ? digits : digits / divisor;
  return start === 1 ? -size : size;
}
