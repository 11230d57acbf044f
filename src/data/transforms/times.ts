import * as z from "zod";
import { ConfigError, quote } from "../../support/errors.js";
import * as calendar from "../expressions/calendar.js";
import { fieldNamed, type Schema } from "../schema/field.js";
import { numberColumn, textColumn } from "../table.js";
import { sourcesBehind, withField } from "./computed.js";
import { type DerivedField, defineStatelessTransform } from "./transform.js";

const column = z.string().describe("The column to work on.");

const zone = z
  .string()
  .refine(calendar.isZone, 'expected a time zone, such as "Europe/Oslo" or "UTC+2"')
  .optional();

const calendarZone = zone.describe("Whose clock and calendar apply. The column's zone if absent.");

interface Subject {
  readonly column: string;
  readonly zone?: string | undefined;
}

function zoneOf(subject: Subject, fields: Schema): string {
  return subject.zone ?? fieldNamed(fields, subject.column).zone ?? calendar.DEFAULT_ZONE;
}

function mapTimes(times: Float64Array, compute: (time: number) => number): Float64Array {
  return times.map((time) => (Number.isNaN(time) ? time : compute(time)));
}

export const parseTime = defineStatelessTransform({
  name: "parseTime",
  description: "Reads text as a time. Text that does not fit makes a bad row.",
  options: () =>
    z.strictObject({
      column,
      format: z
        .string()
        .min(1)
        .optional()
        .describe("Luxon's tokens, as in dd/MM/yyyy HH:mm. ISO 8601 if absent."),
      zone: zone.describe("The zone of times that state none. UTC if absent."),
    }),
  accepts: ["string", "categorical"],

  columns: (options) => [options.column],

  schema(fields, { column: name, format, zone: given = calendar.DEFAULT_ZONE }) {
    const fault = format === undefined ? undefined : calendar.faultOfFormat(format);
    if (fault !== undefined) {
      throw new ConfigError({
        code: "bad-time-format",
        path: ["format"],
        message: `the format cannot be read: ${fault}`,
        hint: 'Use luxon\'s tokens, as in "dd/MM/yyyy HH:mm".',
      });
    }
    const sources = sourcesBehind(fields, [name]);
    return withField(fields, { name, type: "time", zone: given, sources });
  },

  *apply(table, { column: name, format, zone: given = calendar.DEFAULT_ZONE }, _state, context) {
    const read = (text: string | null, row: number): number => {
      const time = text === null ? Number.NaN : calendar.readTime(text, format, given);
      if (text !== null && Number.isNaN(time)) {
        context.reject(row, {
          code: "not-a-time",
          column: name,
          message: `expected a time as ${format ?? "ISO 8601"}, found ${quote(text)}`,
          hint: "Correct the value, or the format of parseTime.",
        });
      }
      return time;
    };
    yield [name, Float64Array.from(textColumn(table, name), read)];
  },
});

export const formatTime = defineStatelessTransform({
  name: "formatTime",
  description: "Writes a time as text, which is then a category.",
  options: () =>
    z.strictObject({
      column,
      format: z
        .string()
        .min(1)
        .optional()
        .describe("Luxon's tokens, as in yyyy-MM. ISO 8601 if absent."),
      zone: calendarZone,
    }),
  accepts: ["time"],

  columns: (options) => [options.column],
  schema: (fields, { column: name }) =>
    withField(fields, { name, type: "categorical", sources: sourcesBehind(fields, [name]) }),

  *apply(table, options, _state, { fields }) {
    const where = zoneOf(options, fields);
    const write = (time: number): string | null =>
      Number.isNaN(time) ? null : calendar.writeTime(time, options.format, where);
    yield [options.column, Array.from(numberColumn(table, options.column), write)];
  },
});

export const timeParts = defineStatelessTransform({
  name: "timeParts",
  description: "Replaces a time with whole numbers from its calendar, named Column[part].",
  options: () =>
    z.strictObject({
      column,
      parts: z
        .array(z.enum(calendar.TIME_PARTS))
        .min(1)
        .describe("Weeks follow ISO 8601, and dayOfWeek runs from 1 for Monday to 7."),
      zone: calendarZone,
      keep: z.boolean().default(false).describe("Whether the time stays, before its parts."),
    }),
  accepts: ["time"],

  columns: (options) => [options.column],

  schema(fields, { column: name, parts, keep }) {
    return fields.flatMap((field): DerivedField[] => {
      if (field.name !== name) {
        return [field];
      }
      const added = parts.map((part): DerivedField => {
        return { name: `${name}[${part}]`, type: "integer", sources: field.sources };
      });
      return keep ? [field, ...added] : added;
    });
  },

  *apply(table, options, _state, { fields }) {
    const times = numberColumn(table, options.column);
    const where = zoneOf(options, fields);
    for (const part of options.parts) {
      const values = mapTimes(times, (time) => calendar.partOfTime(time, part, where));
      yield [`${options.column}[${part}]`, values];
    }
  },
});

export const addTime = defineStatelessTransform({
  name: "addTime",
  description: "Moves a time. Days and longer units follow the calendar, across clock changes too.",
  options: () =>
    z.strictObject({
      column,
      amount: z.int().describe("How many units. A negative amount moves back."),
      unit: z.enum(calendar.TIME_UNITS).describe("What the amount counts."),
      zone: calendarZone,
    }),
  accepts: ["time"],

  columns: (options) => [options.column],

  schema(fields, options) {
    const { name, zone: own } = fieldNamed(fields, options.column);
    // Without the column's format, which may be too coarse for the result.
    return withField(fields, {
      name,
      type: "time",
      zone: own,
      sources: sourcesBehind(fields, [name]),
    });
  },

  *apply(table, options, _state, context) {
    const { column: name, amount, unit } = options;
    const where = zoneOf(options, context.fields);
    const times = numberColumn(table, name);
    const moved = mapTimes(times, (time) => calendar.addToTime(time, amount, unit, where));
    for (const [row, time] of moved.entries()) {
      if (Number.isNaN(time) && !Number.isNaN(times[row])) {
        const message = `adding ${amount} ${unit} leaves the range of times`;
        context.reject(row, { code: "not-a-time", column: name, message, hint: "Add less." });
      }
    }
    yield [name, moved];
  },
});
