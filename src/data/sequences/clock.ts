// Reads the column that orders the steps.

import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import type { DataLog } from "../log.js";
import { type Field, isNumeric, type SchemaOptions } from "../schema/field.js";
import { formatColumn } from "../schema/format.js";
import { SchemaSurvey } from "../schema/infer.js";
import { parseTable, placeOf, type RowProblems } from "../schema/parse.js";
import { looksMissing } from "../schema/spellings.js";
import { numberColumn, type RawTable, rawColumn } from "../table.js";
import type { StoredLayout } from "./options.js";
import type { Clock } from "./types.js";

const DURATION = /^(-?)(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$/;
const MONTH = /^\d{4}-\d\d$/;
const HOUR = 3_600_000;
const MINUTE = 60_000;

export type ClockReading = Pick<StoredLayout, "clockField"> & { readonly clock: Clock };

/** The field of one column: as declared, or else as its cells suggest. */
export function surveyField(
  table: RawTable,
  name: string,
  schema: SchemaOptions | undefined,
  log: DataLog,
): Field {
  const declared = Object.entries(schema ?? {}).filter(([column]) => column === name);
  // Named as a target, a column such as `index` is not taken for an identifier.
  const survey = new SchemaSurvey([name], Object.fromEntries(declared), [name]);
  survey.add(table);
  const { field, doubt } = itemAt(survey.finish(), 0);
  if (doubt !== undefined) {
    log.warn(doubt);
  }
  return field;
}

export function settleClock(
  table: RawTable,
  name: string,
  schema: SchemaOptions | undefined,
  log: DataLog,
): ClockReading {
  const first = rawColumn(table, name).find((cell) => !looksMissing(cell.trim())) ?? "";
  const isDeclared = schema !== undefined && Object.hasOwn(schema, name);
  if (!isDeclared && DURATION.test(first.trim())) {
    return { clock: "duration" };
  }
  if (!isDeclared && MONTH.test(first.trim())) {
    return { clock: "time", clockField: { name, type: "time", format: "yyyy-MM" } };
  }
  const field = surveyField(table, name, schema, log);
  if (field.type === "time") {
    return { clock: "time", clockField: field };
  }
  // As numbers, 001 and 002 are in order, and a word is named as a bad cell.
  return { clock: "number", clockField: isNumeric(field.type) ? field : { name, type: "double" } };
}

/** A row whose time is bad or missing gets NaN and a problem. */
export function readTimes(
  table: RawTable,
  name: string,
  { clockField }: ClockReading,
): { times: Float64Array; problems: RowProblems } {
  const cells = rawColumn(table, name);
  const parsed = clockField && parseTable(table, [clockField]);
  const problems: RowProblems = parsed?.problems ?? new Map();
  const times = parsed ? numberColumn(parsed.table, name) : parseDurations(cells);
  for (let row = 0; row < times.length; row++) {
    if (Number.isNaN(times[row]) && !problems.has(row)) {
      const expected = clockField === undefined ? "a duration such as 36:15" : "a number or a time";
      problems.set(row, {
        code: "bad-time",
        at: placeOf(table, row, name),
        message: `expected ${expected}, found ${quote(itemAt(cells, row))}, so the row has no place in its series`,
        hint: "Correct the value.",
      });
    }
  }
  return { times, problems };
}

function parseDurations(cells: readonly string[]): Float64Array {
  const times = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const cell = itemAt(cells, row);
    times[row] = cell === cells[row - 1] ? itemAt(times, row - 1) : parseDuration(cell.trim());
  }
  return times;
}

function parseDuration(text: string): number {
  const [, sign, hours, minutes, seconds = "0"] = DURATION.exec(text) ?? [];
  const wholeMinutes = Number(hours) * HOUR + Number(minutes) * MINUTE;
  const length = wholeMinutes + Number(seconds.replace(",", ".")) * 1000;
  return sign === "-" ? -length : length;
}

/** Times that no file wrote, such as those of a grid. */
export function formatTimes(times: Float64Array, clock: Clock): string[] {
  if (clock === "duration") {
    return Array.from(times, formatDuration);
  }
  return formatColumn(times, { name: "", type: clock === "time" ? "time" : "double" });
}

function formatDuration(time: number): string {
  const length = Math.abs(time);
  const parts = [Math.floor(length / HOUR), Math.floor((length % HOUR) / MINUTE)];
  const seconds = (length % MINUTE) / 1000;
  const shown = seconds === 0 ? parts : [...parts, seconds];
  return (time < 0 ? "-" : "") + shown.map((part) => `${part < 10 ? "0" : ""}${part}`).join(":");
}
