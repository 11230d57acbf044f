// Which columns of a training table form its series.

import { DataLog } from "../../data/log.js";
import type { RawRows } from "../../data/row-store.js";
import {
  type ColumnType,
  fieldNamed,
  isNumeric,
  type SchemaOptions,
} from "../../data/schema/field.js";
import { rawColumn } from "../../data/table.js";
import { requireColumn, settleSchema } from "../../data/training-schema.js";
import { ConfigError, quote } from "../../support/errors.js";
import type { WindowOptions } from "./options.js";

const BY = ["data", "sequence", "by"];
const ORDER_BY = ["data", "sequence", "orderBy"];

/** Elsewhere such cells are categories, so the schema's inference leaves them as text. */
const YEAR_AND_MONTH = /^\d{4}-(0[1-9]|1[0-2])$/;

interface FoundColumns {
  readonly by: string[];
  readonly orderBy: string | undefined;
  /** The declared types, and those that follow from the columns' roles. */
  readonly schema: SchemaOptions;
}

export async function findColumns(
  rows: RawRows,
  declared: SchemaOptions | undefined,
  { data: { sequence = {} }, target }: WindowOptions,
  log: DataLog,
): Promise<FoundColumns> {
  const by = [sequence.by ?? []].flat();
  for (const name of by) {
    requireColumn(rows, name, BY);
  }
  requireColumn(rows, sequence.orderBy, ORDER_BY);
  refuseTwoRoles([target, ...by, ...(sequence.orderBy === undefined ? [] : [sequence.orderBy])]);
  const candidates = rows.names.filter((name) =>
    sequence.orderBy === undefined ? ![target, ...by].includes(name) : name === sequence.orderBy,
  );
  const months = await columnsOfMonths(rows, candidates);
  const schema: SchemaOptions = {
    ...Object.fromEntries(by.map((name) => [name, { type: "string" }])),
    ...Object.fromEntries(months.map((name) => [name, { type: "time", format: "yyyy-MM" }])),
    ...declared,
  };
  // Its doubts are told when the rows are read for good.
  const settled = await settleSchema(rows, { schema, targets: [target] }, new DataLog());
  const typeOf = (name: string): ColumnType => fieldNamed(settled.schema, name).type;
  if (!isNumeric(typeOf(target))) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: ["target"],
      message: `a forecast needs a target of numbers, but ${quote(target)} is ${typeOf(target)}`,
      hint: "Choose another target, or declare the column double in the schema.",
    });
  }
  const times = candidates.filter((name) => typeOf(name) === "time");
  const orderBy = sequence.orderBy ?? onlyTime(times, log);
  if (orderBy !== undefined && typeOf(orderBy) !== "time" && !isNumeric(typeOf(orderBy))) {
    throw new ConfigError({
      code: "wrong-column-type",
      path: ORDER_BY,
      message: `${quote(orderBy)} holds neither times nor numbers`,
      hint: "Declare the column in the schema as `time`, with its `format`.",
    });
  }
  return { by, orderBy, schema };
}

function refuseTwoRoles(names: readonly string[]): void {
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) {
    throw new ConfigError({
      code: "column-twice",
      path: ["data", "sequence"],
      message: `${quote(twice)} is named twice among the target, by and orderBy`,
      hint: "Give each of them a column of its own.",
    });
  }
}

async function columnsOfMonths(rows: RawRows, candidates: readonly string[]): Promise<string[]> {
  const first = await rows.batches()[Symbol.asyncIterator]().next();
  return candidates.filter((name) => {
    const cells = first.done ? [] : rawColumn(first.value, name);
    const months = cells.filter((cell) => YEAR_AND_MONTH.test(cell.trim()));
    // The few others are then bad rows.
    return 2 * months.length > cells.length;
  });
}

function onlyTime(times: readonly string[], log: DataLog): string | undefined {
  if (times.length > 1) {
    throw new ConfigError({
      code: "several-times",
      path: ORDER_BY,
      message: `${times.map(quote).join(" and ")} hold times, and one must order the steps`,
      hint: "Name it: --set data.sequence.orderBy=COLUMN.",
    });
  }
  if (times.length === 0) {
    log.warn({
      code: "no-time-column",
      message:
        "no column holds times, so the steps are taken in the file's order; to order them by a column, name it in data.sequence.orderBy",
    });
  }
  return times[0];
}
