// The calendar of a zone without clock changes, as arithmetic on milliseconds since 1970.

import { DEFAULT_ZONE, type TimePart } from "../../../data/expressions/calendar.js";
import { fieldNamed } from "../../../data/schema/field.js";
import { luxon } from "../../../data/schema/luxon.js";
import { addTime, timeParts } from "../../../data/transforms/times.js";
import { quote } from "../../../support/errors.js";
import type { OnnxBuilder, Operand, Value } from "../builder.js";
import { Inexpressible, numberColumn } from "./columns.js";
import { type StepRule, type StepScope, stepRule } from "./step-rule.js";

const DAY = 86_400_000;
const CLOCK_UNITS: Readonly<Record<string, number>> = {
  hours: 3_600_000,
  minutes: 60_000,
  seconds: 1000,
  milliseconds: 1,
};
const DAY_UNITS: Readonly<Record<string, number>> = { days: DAY, weeks: 7 * DAY };
const DAYS_FROM_YEAR_1_TO_1970 = 719_162;
const DAYS_PER_YEAR = 365.2425;

function partsOf(onnx: OnnxBuilder, time: Value): Record<TimePart, Value> {
  const plus = (x: Value, y: Operand): Value => onnx.op("Add", [x, y]);
  const minus = (x: Value, y: Operand): Value => onnx.op("Sub", [x, y]);
  const times = (x: Value, y: number): Value => onnx.op("Mul", [x, y]);
  const over = (x: Value, y: number): Value => onnx.op("Floor", [onnx.op("Div", [x, y])]);
  const modulo = (x: Value, y: number): Value => minus(x, times(over(x, y), y));
  // Days and years count from 0 at 1 January of the year 1, which was a Monday.
  const startOf = (years: Value): Value =>
    plus(minus(plus(times(years, 365), over(years, 4)), over(years, 100)), over(years, 400));
  const yearsBefore = (day: Value): Value => {
    const atMost = over(plus(day, 2), DAYS_PER_YEAR);
    return onnx.where(onnx.op("Less", [day, startOf(atMost)]), minus(atMost, 1), atMost);
  };
  const days = plus(over(time, DAY), DAYS_FROM_YEAR_1_TO_1970);
  const years = yearsBefore(days);
  const ofYear = minus(days, startOf(years));
  // With a February of 30 days, the months begin at even steps of 367 / 12 days.
  const marchFirst = minus(minus(startOf(plus(years, 1)), startOf(years)), 306);
  const stretched = plus(minus(ofYear, marchFirst), 61);
  const even = onnx.where(onnx.op("Less", [ofYear, marchFirst]), ofYear, stretched);
  const month = over(plus(times(even, 12), 373), 367);
  // An ISO week belongs to the year of its Thursday.
  const thursday = plus(minus(days, modulo(days, 7)), 3);
  const weekYears = yearsBefore(thursday);
  return {
    year: plus(years, 1),
    quarter: over(plus(month, 2), 3),
    month,
    week: plus(over(minus(thursday, startOf(weekYears)), 7), 1),
    weekYear: plus(weekYears, 1),
    day: plus(minus(even, over(minus(times(month, 367), 362), 12)), 1),
    dayOfWeek: plus(modulo(days, 7), 1),
    dayOfYear: plus(ofYear, 1),
    hour: modulo(over(time, 3_600_000), 24),
    minute: modulo(over(time, 60_000), 60),
    second: modulo(over(time, 1000), 60),
    millisecond: modulo(time, 1000),
  };
}

/** In milliseconds. */
function fixedOffset({ step }: StepScope, column: string, given: string | undefined): number {
  const name = given ?? fieldNamed(step.before, column).zone ?? DEFAULT_ZONE;
  const zone = luxon().Info.normalizeZone(name);
  if (!zone.isUniversal) {
    throw new Inexpressible(`in the zone ${quote(name)}, whose clocks may change`);
  }
  return zone.offset(0) * 60_000;
}

export const timeSteps: readonly StepRule[] = [
  stepRule(timeParts, (scope, { column, parts, zone }) => {
    const local = scope.onnx.op("Add", [scope.numbers(column), fixedOffset(scope, column, zone)]);
    const all = partsOf(scope.onnx, local);
    return parts.map((part) => [`${column}[${part}]`, numberColumn(all[part])]);
  }),
  stepRule(addTime, (scope, { column, amount, unit, zone }) => {
    const length = CLOCK_UNITS[unit] ?? DAY_UNITS[unit];
    if (length === undefined) {
      throw new Inexpressible(`in ${unit}`);
    }
    if (unit in DAY_UNITS) {
      // Days are of one length only in such a zone.
      fixedOffset(scope, column, zone);
    }
    return [[column, numberColumn(scope.onnx.op("Add", [scope.numbers(column), amount * length]))]];
  }),
];
