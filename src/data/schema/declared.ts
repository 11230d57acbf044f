import { ConfigError, quote } from "../../support/errors.js";
import { suggestName } from "../../support/suggest.js";
import { limitOf } from "./cells.js";
import { type Field, TYPES_BY_KEY } from "./field.js";
import { luxon } from "./luxon.js";
import { isDayFirst, timeReader } from "./times.js";

type Fault = readonly [key: keyof Field, message: string];

/** Refuses a declared field for a column that is absent, or whose keys do not go together. */
export function checkDeclaredField(field: Field, names: readonly string[]): void {
  if (!names.includes(field.name)) {
    throw new ConfigError({
      code: "unknown-column",
      path: ["schema", field.name],
      message: `the data has no column named ${quote(field.name)}`,
      hint: suggestName(field.name, names),
    });
  }
  const [fault] = faultsOf(field);
  if (fault !== undefined) {
    const [key, message] = fault;
    const path = ["schema", field.name, key];
    throw new ConfigError({
      code: "invalid-schema",
      path,
      message,
      hint: `Change or remove ${key}.`,
    });
  }
}

function* faultsOf(field: Field): Generator<Fault, void> {
  for (const [key, types] of TYPES_BY_KEY) {
    if (field[key] !== undefined && !types.includes(field.type)) {
      yield [key, `${key} is for ${types.join(" or ")} columns, not ${field.type}`];
    }
  }
  if (field.states !== undefined && new Set(field.states).size < field.states.length) {
    yield ["states", "a state is listed twice"];
  }
  if (field.decimal !== undefined && field.decimal === field.thousands) {
    yield ["thousands", "the decimal mark and the thousands separator are the same"];
  }
  yield* timeFaults(field);
  yield* rangeFaults(field);
}

function* timeFaults(field: Field): Generator<Fault, void> {
  const { zone, format, dayFirst } = field;
  if (
    zone !== undefined &&
    (/^(?:local|system|default)$/i.test(zone) || !luxon().Info.normalizeZone(zone).isValid)
  ) {
    yield ["zone", `${quote(zone)} is not a zone such as Europe/Oslo, UTC or UTC+2`];
  }
  if (dayFirst !== undefined && isDayFirst(field) !== dayFirst) {
    yield ["dayFirst", "the format gives the other order"];
  }
  if (format === undefined) {
    return;
  }
  const tokens = format.replace(/'[^']*'/g, "");
  if (/YY|DD/.test(tokens)) {
    yield ["format", "in a format, the year is yyyy and the day of the month is dd"];
  }
  // Luxon would fill in today's date, and so give another value every day.
  if (!/[ykDfF]/.test(tokens)) {
    yield ["format", "a format needs a year (yyyy); read a bare time of day as text"];
  }
  if (tokens.includes("m") && !/[Hh]/.test(tokens)) {
    yield ["format", "in a format, mm is the minute and MM is the month"];
  }
  try {
    timeReader(field)(luxon().DateTime.utc(2001, { locale: "en-US" }).toFormat(format));
  } catch (error) {
    yield [
      "format",
      `times cannot be read in this format (${error instanceof Error ? error.message : error})`,
    ];
  }
}

function* rangeFaults(field: Field): Generator<Fault, void> {
  const limits: number[] = [];
  for (const key of ["min", "max"] as const) {
    const given = field[key];
    const limit = given === undefined ? undefined : limitOf(given, field);
    if (Number.isNaN(limit)) {
      yield [
        key,
        `${key} must be ${field.type === "time" ? "a time such as 2024-01-31" : "a number"}`,
      ];
    }
    limits.push(limit ?? Number.NaN);
  }
  const [least = Number.NaN, most = Number.NaN] = limits;
  if (least > most) {
    yield ["max", "max is below min"];
  }
}
