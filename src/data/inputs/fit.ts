import { ConfigError, quote, UserError } from "../../support/errors.js";
import { valueAt } from "../../support/lists.js";
import type { Choice } from "../../support/registry.js";
import type { DataLog } from "../log.js";
import { normalizers } from "../normalizers/index.js";
import { isText } from "../schema/field.js";
import { median } from "../statistics.js";
import { isEmptyColumn, numberColumn, type Table } from "../table.js";
import { fitCategoryMaps } from "../transforms/category-maps.js";
import type { DerivedField } from "../transforms/transform.js";
import { fieldsOfInput, isNamedBy } from "./claims.js";
import { labelsOf, type StoredInput } from "./encoder.js";
import { type InputOptions, type InputsOptions, REMAINING } from "./options.js";

/** The training rows after some of the steps. */
interface Columns {
  readonly table: Table;
  readonly fields: readonly DerivedField[];
}

export interface SettledInputs {
  /** An input of indices now lists its columns, even if it asked for the remaining ones. */
  readonly inputs: InputsOptions;
  /** The columns that must not be dropped or one-hot encoded. */
  readonly indexed: ReadonlySet<string>;
}

/** Checks the inputs against the columns that the config's own transforms leave. */
export function settleInputs(given: InputsOptions, { table, fields }: Columns): SettledInputs {
  const inputs = { ...given };
  const indexed = new Set<string>();
  for (const [name, input] of Object.entries(given)) {
    if (input.encoding === "index") {
      const columns = fieldsOfInput([name, input], given, fields).map((field) => {
        refuseAsIndex(name, input, field, table);
        indexed.add(field.name);
        return field.name;
      });
      inputs[name] = { ...input, columns };
    }
  }
  for (const [name, input] of Object.entries(given)) {
    const named = fields.filter((field) => isNamedBy(input, field));
    for (const field of input.encoding === "values" ? named : []) {
      refuseAsValues(name, field, table, indexed);
    }
  }
  return { inputs, indexed };
}

function unfit(input: string, field: DerivedField, fault: string, hint: string): ConfigError {
  const message = `input ${input} takes ${quote(field.name)}, which ${fault}`;
  return new ConfigError({ code: "wrong-column-type", path: ["inputs", input], message, hint });
}

function refuseEmpty(input: string, field: DerivedField, table: Table): void {
  if (isEmptyColumn(valueAt(table, field.name))) {
    throw unfit(input, field, "has no value in any training row", "Leave the column out.");
  }
}

function refuseAsIndex(
  input: string,
  { columns }: InputOptions,
  field: DerivedField,
  table: Table,
): void {
  refuseEmpty(input, field, table);
  if (columns !== REMAINING && !columns.includes(field.name)) {
    const hint = "Take the column out of the transform: `encoding: index` encodes it.";
    throw unfit(input, field, "a transform made from the column that it names", hint);
  }
  if (field.type === "double") {
    const hint = "Declare the column categorical in the schema, or move it to another input.";
    throw unfit(input, field, "is double and so has no categories", hint);
  }
}

function refuseAsValues(
  input: string,
  field: DerivedField,
  table: Table,
  indexed: ReadonlySet<string>,
): void {
  refuseEmpty(input, field, table);
  if (isText(field.type) && indexed.has(field.name)) {
    const hint = "Keep it in one of the two: a column of text has one encoding.";
    throw unfit(input, field, "another input takes as an index", hint);
  }
  if (field.type === "string") {
    const hint =
      "Give it an input with `encoding: index`, or declare it categorical in the schema.";
    throw unfit(input, field, "looks like an identifier or free text", hint);
  }
}

/** Learns each input's categories, or its fills and scaling, from the rows after the last step. */
export function fitInputs(
  inputs: InputsOptions,
  { table, fields }: Columns,
  context: { readonly file: string; readonly normalizer: Choice | string; readonly log: DataLog },
): StoredInput[] {
  const { file, log } = context;
  return Object.entries(inputs).map(([name, input]): StoredInput => {
    const columns = fieldsOfInput([name, input], inputs, fields).map((field) => field.name);
    if (input.encoding === "values") {
      const normalizer = input.normalizer ?? context.normalizer;
      return fitValues(name, columns, { table, file, normalizer });
    }
    const labels = new Map(columns.map((column) => [column, labelsOf(valueAt(table, column))]));
    const features = fitCategoryMaps({ table: labels, fields, log }, columns);
    return { name, encoding: "index", features };
  });
}

function fitValues(
  name: string,
  columns: readonly string[],
  { table, file, normalizer }: { table: Table; file: string; normalizer: Choice | string },
): StoredInput {
  const { entry, options } = normalizers.resolve(normalizer);
  const features = columns.map((column) => {
    const values = numberColumn(table, column);
    const fill = median(values) ?? 0;
    const filled = values.map((value) => (Number.isNaN(value) ? fill : value));
    const scaling = entry.fit(filled, options);
    if (!entry.state.safeParse(scaling).success) {
      throw new UserError({
        code: "number-too-large",
        at: { file, column },
        message: "its numbers are too extreme to scale",
        hint: "Correct them, or remove the column with removeColumns.",
      });
    }
    return { name: column, fill, scaling };
  });
  return { name, encoding: "values", normalizer: { name: entry.name, options }, features };
}
