import * as z from "zod";
import { writeConstant, writeName } from "../../data/expressions/write.js";
import { timeFormat, timeZone } from "./java-patterns.js";
import { Refusal, type Translators } from "./objects.js";
import { action, type Plan } from "./plan.js";

const columnName = z.string();

const MILLISECONDS = {
  NANOSECONDS: 1e-6,
  MICROSECONDS: 1e-3,
  MILLISECONDS: 1,
  SECONDS: 1000,
  MINUTES: 60_000,
  HOURS: 3_600_000,
  DAYS: 86_400_000,
};

export const timeUnit = z.enum(Object.keys(MILLISECONDS) as (keyof typeof MILLISECONDS)[]);

/** DataVec's day is always 24 hours. */
export function millisecondsOf(quantity: number, unit: z.infer<typeof timeUnit>): number {
  return Math.trunc(quantity * MILLISECONDS[unit]);
}

/** Joda's fields, with @ for the time and its zone. */
const FIELDS = new Map([
  ["year", "year(@)"],
  ["yearOfEra", "year(@)"],
  ["yearOfCentury", "year(@) % 100"],
  ["monthOfYear", "month(@)"],
  ["weekyear", "weekYear(@)"],
  ["weekOfWeekyear", "week(@)"],
  ["dayOfYear", "dayOfYear(@)"],
  ["dayOfMonth", "day(@)"],
  ["dayOfWeek", "dayOfWeek(@)"],
  ["halfdayOfDay", "hour(@) >= 12"],
  ["hourOfDay", "hour(@)"],
  ["hourOfHalfday", "hour(@) % 12"],
  ["minuteOfHour", "minute(@)"],
  ["minuteOfDay", "hour(@) * 60 + minute(@)"],
  ["secondOfMinute", "second(@)"],
  ["secondOfDay", "hour(@) * 3600 + minute(@) * 60 + second(@)"],
  ["millisOfSecond", "millisecond(@)"],
]);

const derivedColumn = z.discriminatedUnion("columnType", [
  z.object({
    columnName,
    columnType: z.literal("Integer"),
    fieldType: z.object({ fieldType: z.string() }),
  }),
  z.object({
    columnName,
    columnType: z.literal("String"),
    format: z.string(),
    dateTimeZone: z.string(),
  }),
]);

function addDerived(plan: Plan, source: string, derived: z.infer<typeof derivedColumn>): void {
  const { columnName: name } = derived;
  const { zone = "UTC" } = plan.column(source);
  const time = writeName(source);
  if (derived.columnType === "String") {
    const operands = [timeFormat(derived.format, "write"), timeZone(derived.dateTimeZone)];
    const expression = `formatTime(${time}, ${operands.map(writeConstant).join(", ")})`;
    plan.add({ name, type: "string" }, expression);
    return;
  }
  const formula = FIELDS.get(derived.fieldType.fieldType);
  if (formula === undefined) {
    throw new Refusal(`the time field ${derived.fieldType.fieldType} has no counterpart`);
  }
  plan.add({ name, type: "integer" }, formula.split("@").join(`${time}, ${writeConstant(zone)}`));
}

export const TIME_TRANSFORMS: Translators<Plan> = {
  StringToTimeTransform: action(
    {
      columnName,
      timeFormat: z.string().nullish(),
      timeZone: z.string(),
      locale: z.string().nullish(),
      minValidTime: z.number().nullish(),
      maxValidTime: z.number().nullish(),
    },
    (given, plan) => {
      if (typeof given.timeFormat !== "string") {
        throw new Refusal("it has no timeFormat, and Lathe never guesses day against month");
      }
      if (/MMM|E|a/.test(given.timeFormat) && !(given.locale ?? "en").startsWith("en")) {
        throw new Refusal(`names of months and days in ${given.locale} have no counterpart`);
      }
      const { columnName: name } = given;
      const zone = timeZone(given.timeZone);
      // The format is the test of these cells, in place of their pattern.
      plan.compared.add(plan.column(name).ancestor);
      if (plan.text(name) !== writeName(name)) {
        plan.derive({ name, type: "string" }, plan.text(name));
      }
      plan.emit("parseTime", { column: name, format: timeFormat(given.timeFormat, "read"), zone });
      const [min, max] = [given.minValidTime ?? undefined, given.maxValidTime ?? undefined];
      plan.record({ name, type: "time", zone, min, max });
    },
  ),
  TimeMathOpTransform: action(
    {
      columnName,
      mathOp: z.enum(["Add", "Subtract", "ScalarMin", "ScalarMax"]),
      timeQuantity: z.int(),
      timeUnit,
    },
    ({ columnName: name, mathOp, timeQuantity, timeUnit: unit }, plan) => {
      const { zone = "UTC" } = plan.column(name);
      const amount = writeConstant(millisecondsOf(timeQuantity, unit));
      const time = plan.checkedNumber(name);
      const results = {
        Add: `${time} + ${amount}`,
        Subtract: `${time} - ${amount}`,
        ScalarMin: `min(${time}, ${amount})`,
        ScalarMax: `max(${time}, ${amount})`,
      };
      const expression = `toTime(${results[mathOp]}, null, ${writeConstant(zone)})`;
      plan.derive({ name, type: "time", zone }, expression);
    },
  ),
  DeriveColumnsFromTimeTransform: action(
    { columnName, insertAfter: z.string(), derivedColumns: z.array(derivedColumn) },
    ({ columnName: source, insertAfter, derivedColumns }, plan) => {
      plan.settle(source);
      for (const derived of derivedColumns) {
        addDerived(plan, source, derived);
      }
      const added = derivedColumns.map((derived) => derived.columnName);
      plan.moveAfter(insertAfter, added);
    },
  ),
};
