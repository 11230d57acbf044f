/** How numbers, truth values and missing values are written. The system's locale has no say. */

import { parseShortNumber } from "./short-number.js";

export type Mark = "." | ",";

/** What settles a number such as 1,234. With nothing set, only a point is a decimal mark. */
export interface NumberStyle {
  readonly decimal?: Mark | undefined;
  readonly thousands?: Mark | undefined;
}

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(?:e[+-]?\d+)?$/i;
const COMMA_GROUPS = /^[+-]?[1-9](?:\d{0,2}(?:,\d{3})+|\d?(?:,\d\d)+,\d{3})(?:\.\d+)?$/;
const POINT_GROUPS = /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?$/;
const SPACE_GROUPS = /^[+-]?[1-9]\d{0,2}(?:[ '’\u00a0\u2009\u202f]\d{3})+(?:[.,]\d+)?$/;

const CURRENCY = String.raw`(?:US|[ACR])?\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|kr\.?|zł|Kč`;
const SIGN_BEFORE = new RegExp(String.raw`^([+-]?)(${CURRENCY})\s?([+-]?[\d.,].*)$`, "u");
const SIGN_AFTER = new RegExp(String.raw`^(.*\d)\s?(%|${CURRENCY})$`, "u");
const FULL_WIDTH = /[\uff04-\uff19]/g;
const LONGEST_NUMBER = 400;

export const SURELY_MISSING = new Set(["n/a", "#n/a", "nan", "null", "(null)", "<na>", "?", "\\n"]);
export const MISSING_WORDS = new Set([
  ...SURELY_MISSING,
  "",
  "na",
  "n.a.",
  "nat",
  "none",
  "nil",
  "missing",
  "-",
  "--",
  "–",
  "—",
  ".",
]);

export const TRUTH_PAIRS = [
  ["false", "true"],
  ["no", "yes"],
  ["f", "t"],
  ["n", "y"],
  ["off", "on"],
  ["falsch", "wahr"],
  ["faux", "vrai"],
  ["falso", "verdadero"],
] as const;
const TRUTH_WORDS = new Map<string, number>(
  TRUTH_PAIRS.flatMap((pair) => pair.map((word, value): [string, number] => [word, value])),
);

/** Whether a trimmed cell stands for a missing value among numbers, times or truth values. */
export function looksMissing(text: string): boolean {
  return MISSING_WORDS.has(text.toLowerCase());
}

/** Whether it does so even among words, as NA and None need not. */
export function isSurelyMissing(text: string): boolean {
  return SURELY_MISSING.has(text.toLowerCase()) && text !== "Nan" && text !== "Null";
}

export function parseTruth(text: string): number | undefined {
  return TRUTH_WORDS.get(text.toLowerCase());
}

/** Whether words are truth values. F or N may mean anything, so each needs its opposite. */
export function areTruthWords(words: readonly string[]): boolean {
  const found = new Set(words.map((word) => word.toLowerCase()));
  const pairs = TRUTH_PAIRS.filter(
    ([no, yes]) => no.length > 1 || (found.has(no) && found.has(yes)),
  );
  const known = new Set<string>(pairs.flat());
  return found.size > 0 && [...found].every((word) => known.has(word));
}

/** What the spellings of one category share. Single letters keep their case, as codes do. */
export function foldValue(text: string): string {
  const plain = text.normalize("NFC").replace(/[\uff01-\uff5e]/g, narrow);
  const cased = plain.length > 1 ? plain.toLowerCase() : plain;
  return cased.replace(/\s+/g, " ");
}

function narrow(character: string): string {
  return character.normalize("NFKC");
}

export function isPlainNumber(text: string): boolean {
  return PLAIN.test(text);
}

export function isAmbiguousNumber(text: string): boolean {
  return AMBIGUOUS.test(text);
}

/** A cell without what surrounds its number: a currency or percent sign, or brackets for a debt. */
export function splitAmount(text: string): { digits: string; sign?: string | undefined } {
  if (text.length > LONGEST_NUMBER) {
    return { digits: text };
  }
  let plain = text.replace(FULL_WIDTH, narrow).replace(/^[−–]/, "-");
  // A bare (1) is more often a label than a debt.
  if (plain.startsWith("(") && plain.endsWith(")") && !/^\(\d+\)$/.test(plain)) {
    plain = `-${plain.slice(1, -1)}`;
  }
  const before = SIGN_BEFORE.exec(plain);
  if (before !== null) {
    return { digits: `${before[1]}${before[3]}`, sign: before[2] };
  }
  const after = SIGN_AFTER.exec(plain);
  return { digits: after?.[1] ?? plain, sign: after?.[2] };
}

/** The decimal mark that a number shows or implies, unless it could be either. */
export function decimalMarkOf(text: string): Mark | undefined {
  if (AMBIGUOUS.test(text)) {
    return undefined;
  }
  if (PLAIN.test(text)) {
    return text.includes(".") ? "." : undefined;
  }
  if (SPACE_GROUPS.test(text) && /[.,]/.test(text)) {
    return text.includes(",") ? "," : ".";
  }
  if (DECIMAL_COMMA.test(text) || POINT_GROUPS.test(text)) {
    return ",";
  }
  return COMMA_GROUPS.test(text) ? "." : undefined;
}

export function otherMark(mark: Mark): Mark {
  return mark === "." ? "," : ".";
}

export function decimalOf({ decimal, thousands }: NumberStyle): Mark {
  return decimal ?? otherMark(thousands ?? ",");
}

/** The number in a trimmed cell, or NaN if it holds none or one that the style does not settle. */
export function parseNumber(text: string, style: NumberStyle): number {
  const decimal = decimalOf(style);
  const short = decimal === "." ? parseShortNumber(text) : Number.NaN;
  if (!Number.isNaN(short)) {
    return short;
  }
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
    return Number(text.replace(",", ".").replace(/[\s'’]/g, ""));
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
