/** Reads one cell of a column: its value, or what is wrong with it. */

import { quote } from "../../support/errors.js";
import { Pattern } from "../../support/pattern.js";
import { suggestName } from "../../support/suggest.js";
import type { RowProblem } from "../log.js";
import type { Field } from "./field.js";
import {
  foldValue,
  isAmbiguousNumber,
  isPlainNumber,
  isSurelyMissing,
  looksMissing,
  parseNumber,
  parseTruth,
  splitAmount,
} from "./spellings.js";
import { dateOrderOf, isDayFirst, recogniseTime, timeReader } from "./times.js";

export type CellProblem = Omit<RowProblem, "at">;

/** Takes a cleaned cell. Null is a missing value. */
export type CellReader<Value> = (text: string) => Value | null | CellProblem;

/** Trims a cell and applies the column's replacements. */
export function cleanerOf({ replace }: Pick<Field, "replace">): (cell: string) => string {
  if (replace === undefined) {
    return (cell) => cell.trim();
  }
  const rules = replace.map((rule) => ({ ...rule, search: new Pattern(rule.pattern, "gu") }));
  return (cell) =>
    rules.reduce((text, rule) => rule.search.replace(text, rule.with).trim(), cell.trim());
}

/** The flag that sets one of a column's keys, for training and for later files alike. */
export function settingFlag(column: string, assignment: string): string {
  const key = /^[\p{L}\d_ -]+$/u.test(column) ? `.${column}` : `[${quote(column)}]`;
  const setting = `schema${key}.${assignment}`;
  return /^[\w.,=-]+$/.test(setting) ? `--set ${setting}` : `--set '${setting}'`;
}

export function decimalHint(column: string): string {
  return `Name the decimal mark with ${settingFlag(column, "decimal=,")}, or the thousands separator with ${settingFlag(column, "thousands=,")} (or a point for either).`;
}

export function dayFirstHint(column: string): string {
  return `Give the order with ${settingFlag(column, "dayFirst=true")} (or false).`;
}

interface KnownSpellings {
  readonly exact: ReadonlySet<string>;
  readonly byFold: ReadonlyMap<string, string>;
}

// A model's spellings serve every batch, so a long list is indexed once.
const knownByList = new WeakMap<readonly string[], KnownSpellings>();

function knownSpellings(list: readonly string[]): KnownSpellings {
  const known = knownByList.get(list) ?? {
    exact: new Set(list),
    byFold: new Map(list.toReversed().map((spelling) => [foldValue(spelling), spelling])),
  };
  knownByList.set(list, known);
  return known;
}

/** Codes such as 3 come back from a table of floats as 3.0, and single letters in either case. */
function respell(text: string, { exact, byFold }: KnownSpellings): string | undefined {
  const otherForms = [
    text.replace(/^(-?\d+)[.,]0+$/, "$1"),
    text.toUpperCase(),
    text.toLowerCase(),
  ];
  return byFold.get(foldValue(text)) ?? otherForms.find((form) => exact.has(form));
}

export function textReader(field: Field): CellReader<string> {
  const { states, pattern, caseSensitive } = field;
  const known = knownSpellings(states ?? field.spellings ?? []);
  const isRespelt = known.exact.size > 0 && caseSensitive !== true;
  const form =
    pattern === undefined ? undefined : new Pattern(`^(?:${pattern})$`, "u", { written: pattern });
  return (cell) => {
    if (cell === "") {
      return null;
    }
    let text = cell;
    if (isRespelt && !known.exact.has(cell)) {
      const respelt = respell(cell, known);
      if (respelt === undefined && isSurelyMissing(cell)) {
        return null;
      }
      text = respelt ?? cell;
    }
    if (states !== undefined && !known.exact.has(text)) {
      const message = `${quote(text)} is not one of the column's states`;
      return { code: "unknown-state", message, hint: suggestName(text, states) };
    }
    if (form?.test(text) === false) {
      const message = `${quote(text)} does not match the pattern ${quote(pattern ?? "")}`;
      return { code: "pattern-mismatch", message, hint: "Correct the value, or the schema." };
    }
    return text;
  };
}

/** For every type that is held as numbers. In a `canonical` source a plain number is just that. */
export function numberReader(field: Field, canonical: boolean): CellReader<number> {
  if (field.type === "boolean") {
    return readBoolean;
  }
  const read = field.type === "time" ? timeCellReader(field) : amountReader(field, canonical);
  return field.min === undefined && field.max === undefined ? read : withinRange(read, field);
}

/** A field's `min` or `max` as a value of its column, or NaN if it is none. */
export function limitOf(limit: number | string, { type, zone }: Field): number {
  if (type === "time") {
    return recogniseTime(String(limit), undefined, zone);
  }
  return typeof limit === "number" ? limit : Number.NaN;
}

function withinRange(read: CellReader<number>, field: Field): CellReader<number> {
  const { min, max } = field;
  const least = min === undefined ? -Infinity : limitOf(min, field);
  const most = max === undefined ? Infinity : limitOf(max, field);
  return (text) => {
    const value = read(text);
    if (typeof value !== "number" || (value >= least && value <= most)) {
      return value;
    }
    const limit =
      value < least ? `below the schema's min, ${min}` : `above the schema's max, ${max}`;
    const message = `${quote(text)} is ${limit}`;
    return { code: "out-of-range", message, hint: "Correct the value, or widen the range." };
  };
}

function readBoolean(text: string): ReturnType<CellReader<number>> {
  const value = /^[01](?:[.,]0+)?$/.test(text) ? Number(text[0]) : parseTruth(text);
  if (value !== undefined || looksMissing(text)) {
    return value ?? null;
  }
  const message = `expected true or false, found ${quote(text)}`;
  return { code: "not-a-boolean", message, hint: "Write true, false, yes, no, 1 or 0." };
}

function timeCellReader(field: Field): CellReader<number> {
  const read = timeReader(field);
  const dayFirst = isDayFirst(field);
  return (text) => {
    const value = read(text);
    if (!Number.isNaN(value)) {
      return value;
    }
    if (looksMissing(text)) {
      return null;
    }
    const order = dateOrderOf(text);
    if (order === "open" && dayFirst === undefined) {
      const message = `${quote(text)} could give the day or the month first`;
      return { code: "ambiguous-date", message, hint: dayFirstHint(field.name) };
    }
    const inOrder =
      order === undefined || dayFirst === undefined
        ? ""
        : ` with the ${dayFirst ? "day" : "month"} first`;
    const form = field.format === undefined ? inOrder : ` in the format ${quote(field.format)}`;
    return {
      code: "not-a-time",
      message: `expected a date or time${form}, found ${quote(text)}`,
      hint: isPlainNumber(text)
        ? `A spreadsheet's serial number is not read as a date: format the column as dates and save it again. For digits such as 20240131, pass ${settingFlag(field.name, "format=yyyyMMdd")}.`
        : `Write it like 2024-01-31, or describe it as in ${settingFlag(field.name, "format=dd/MM/yyyy")}.`,
    };
  };
}

function amountReader(field: Field, canonical: boolean): CellReader<number> {
  const takesFractions = field.type === "double" || field.inferred === true;
  const expectsPercent = field.inferred === true && field.percent !== undefined && !canonical;
  return (text) => {
    let value: ReturnType<CellReader<number>> =
      canonical && isPlainNumber(text) ? Number(text) : parseNumber(text, field);
    if (Number.isNaN(value)) {
      value = readSignedAmount(text, field);
    } else if (expectsPercent && Math.abs(value) > 1) {
      return {
        code: "ambiguous-percent",
        message: `${quote(text)} has no % sign, in a column where 12% is read as 0.12`,
        hint: `Add the sign. If it is a fraction already, pass ${settingFlag(field.name, "percent=fraction")}.`,
      };
    }
    if (typeof value !== "number") {
      return value;
    }
    const fits = takesFractions ? Number.isFinite(value) : Number.isSafeInteger(value);
    return fits ? value : describeMisfit(text, value, field);
  };
}

function readSignedAmount(text: string, field: Field): ReturnType<CellReader<number>> {
  if (looksMissing(text)) {
    return null;
  }
  const { digits, sign } = splitAmount(text);
  const value = parseNumber(digits, field);
  if (Number.isNaN(value)) {
    return (
      (field.binary === true ? parseTruth(text) : undefined) ??
      describeNonNumber(text, digits, field)
    );
  }
  if (sign === "%") {
    return readPercent(text, value, field);
  }
  if (sign !== undefined && field.currency !== undefined && sign !== field.currency) {
    return {
      code: "other-currency",
      message: `${quote(text)} is not in ${quote(field.currency)}, the column's currency`,
      hint: `Convert it. If the whole column carries this sign and means the same, pass ${settingFlag(field.name, `currency=${sign}`)}.`,
    };
  }
  return value;
}

function readPercent(text: string, points: number, field: Field): number | CellProblem {
  if (field.percent === undefined) {
    return {
      code: "ambiguous-percent",
      message: `${quote(text)} could mean ${points} or ${hundredth(points)}, as the column had no % signs in training`,
      hint: `Pass ${settingFlag(field.name, "percent=points")} for the first, or percent=fraction for the second.`,
    };
  }
  return field.percent === "points" ? points : hundredth(points);
}

/** Moves the point, so that 7.1% is the very number that 0.071 is. A division may miss it. */
function hundredth(value: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) - 2}`);
}

function describeNonNumber(text: string, digits: string, { name }: Field): CellProblem {
  if (isAmbiguousNumber(digits)) {
    const message = `the mark in ${quote(text)} could be a decimal mark or a thousands separator`;
    return { code: "ambiguous-number", message, hint: decimalHint(name) };
  }
  return {
    code: "not-a-number",
    message: `expected a number, found ${quote(text)}`,
    hint: "Correct the value, or remove the row if it holds units or notes. In the schema, the column's `replace` can strip a unit, `missing` can name a gap, and the type categorical takes any text.",
  };
}

function describeMisfit(text: string, value: number, { type }: Field): CellProblem {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) {
    return {
      code: "not-an-integer",
      message: `expected a whole number, found ${quote(text)}`,
      hint: "Correct the value, or train with the column declared double in the schema.",
    };
  }
  return {
    code: "number-too-large",
    message: `${quote(text)} is too large for the type ${type}`,
    hint: "Correct the value, or declare the column string in the schema, which keeps every digit.",
  };
}
