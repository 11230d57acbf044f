/** How numbers, truth values and missing values are written. The system's locale has no say. */

type Mark = "." | ",";

/** What settles a number such as 1,234. With nothing set, only a point is a decimal mark. */
export interface NumberStyle {
  readonly decimal?: Mark | undefined;
  readonly thousands?: Mark | undefined;
}

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(?:e[+-]?\d+)?$/i;
const COMMA_GROUPS = /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;
const POINT_GROUPS = /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?$/;
const SPACE_GROUPS = /^[+-]?[1-9]\d{0,2}(?:[ '\u00a0\u202f]\d{3})+(?:[.,]\d+)?$/;

const MISSING_WORDS = new Set(["", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "\\n"]);
const TRUTH_WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["yes", 1],
  ["no", 0],
]);

/** Whether a trimmed cell stands for a missing value among numbers or truth values. */
export function looksMissing(text: string): boolean {
  return MISSING_WORDS.has(text.toLowerCase());
}

export function parseTruth(text: string): number | undefined {
  return TRUTH_WORDS.get(text.toLowerCase());
}

export function isPlainNumber(text: string): boolean {
  return PLAIN.test(text);
}

export function isAmbiguousNumber(text: string): boolean {
  return AMBIGUOUS.test(text);
}

/** The decimal mark that a number shows or implies, unless it could be either. */
export function decimalMarkOf(text: string): Mark | undefined {
  if (AMBIGUOUS.test(text)) {
    return undefined;
  }
  if (SPACE_GROUPS.test(text) && /[.,]/.test(text)) {
    return text.includes(",") ? "," : ".";
  }
  if (DECIMAL_COMMA.test(text) || POINT_GROUPS.test(text)) {
    return ",";
  }
  return COMMA_GROUPS.test(text) || (text.includes(".") && PLAIN.test(text)) ? "." : undefined;
}

/** The number in a trimmed cell, or NaN if it holds none or one that the style does not settle. */
export function parseNumber(text: string, style: NumberStyle): number {
  const decimal = style.decimal ?? (style.thousands === "." ? "," : ".");
  if (decimal === "." && PLAIN.test(text)) {
    return Number(text);
  }
  if (AMBIGUOUS.test(text)) {
    if (text.includes(decimal)) {
      return Number(text.replace(",", "."));
    }
    return style.thousands === undefined ? Number.NaN : Number(text.replace(style.thousands, ""));
  }
  if (SPACE_GROUPS.test(text)) {
    return Number(text.replace(",", ".").replace(/[\s']/g, ""));
  }
  switch (decimalMarkOf(text)) {
    case ",":
      return Number(text.replaceAll(".", "").replace(",", "."));
    case ".":
      return Number(text.replaceAll(",", ""));
    default:
      return PLAIN.test(text) ? Number(text) : Number.NaN;
  }
}
