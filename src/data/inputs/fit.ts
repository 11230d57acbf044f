import { ConfigError, quote } from "../../support/errors.js";
import type { DataLog } from "../log.js";
import type { NormalizerChoices } from "../normalizers/choices.js";
import { fitScaling } from "../normalizers/scaling.js";
import { mergingOf, together } from "../passes.js";
import { isText } from "../schema/field.js";
import type { StepFitter } from "../steps.js";
import { NumberSummary } from "../summaries/number-summary.js";
import { numberColumn } from "../table.js";
import { learnCategoryMaps } from "../transforms/category-maps.js";
import type { DerivedField, MergeableSummary } from "../transforms/transform.js";
import { fieldsOfInput, isNamedBy } from "./claims.js";
import type { StoredInput } from "./encoder.js";
import { type InputOptions, type InputsOptions, REMAINING } from "./options.js";

/** The training rows after some of the steps. */
interface Columns {
  readonly fields: readonly DerivedField[];
  /** Those without a value in any row. */
  readonly empty: ReadonlySet<string>;
}

export interface SettledInputs {
  /** An input of indices now lists its columns, even if it asked for the remaining ones. */
  readonly inputs: InputsOptions;
  /** The columns that must not be dropped or one-hot encoded. */
  readonly indexed: ReadonlySet<string>;
}

/** Checks the inputs against the columns that the config's own transforms leave. */
export function settleInputs(given: InputsOptions, { empty, fields }: Columns): SettledInputs {
  const inputs = { ...given };
  const indexed = new Set<string>();
  for (const [name, input] of Object.entries(given)) {
    if (input.encoding === "index") {
      const columns = fieldsOfInput([name, input], given, fields).map((field) => {
        refuseAsIndex(name, input, field, empty);
        indexed.add(field.name);
        return field.name;
      });
      inputs[name] = { ...input, columns };
    }
  }
  for (const [name, input] of Object.entries(given)) {
    const named = fields.filter((field) => isNamedBy(input, field));
    for (const field of input.encoding === "values" ? named : []) {
      refuseAsValues(name, field, empty, indexed);
    }
  }
  return { inputs, indexed };
}

function unfit(input: string, field: DerivedField, fault: string, hint: string): ConfigError {
  const message = `input ${input} takes ${quote(field.name)}, which ${fault}`;
  return new ConfigError({ code: "wrong-column-type", path: ["inputs", input], message, hint });
}

function refuseEmpty(input: string, field: DerivedField, empty: Columns["empty"]): void {
  if (empty.has(field.name)) {
    throw unfit(input, field, "has no value in any training row", "Leave the column out.");
  }
}

function refuseAsIndex(
  input: string,
  { columns }: InputOptions,
  field: DerivedField,
  empty: Columns["empty"],
): void {
  refuseEmpty(input, field, empty);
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
  empty: Columns["empty"],
  indexed: ReadonlySet<string>,
): void {
  refuseEmpty(input, field, empty);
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

interface FitContext {
  readonly file: string;
  readonly normalizers: NormalizerChoices;
  readonly log: DataLog;
}

/** Learns each input's categories, or its fills and scaling, from the rows after the last step. */
export async function fitInputs(
  inputs: InputsOptions,
  fitter: StepFitter,
  context: FitContext,
): Promise<StoredInput[]> {
  const summaries = Object.entries(inputs).map(([name, input]) => {
    const fields = fieldsOfInput([name, input], inputs, fitter.fields);
    return input.encoding === "values"
      ? learnValues(name, input, fields, context)
      : learnIndices(name, fields);
  });
  await fitter.feed(together(summaries));
  return summaries.map((summary) => summary.finish(context.log));
}

function learnIndices(
  name: string,
  fields: readonly DerivedField[],
): MergeableSummary<StoredInput> {
  const maps = learnCategoryMaps(
    fields,
    fields.map((field) => field.name),
  );
  return {
    ...maps,
    finish: (log) => ({ name, encoding: "index", features: maps.finish(log) }),
  };
}

function learnValues(
  name: string,
  input: InputOptions,
  fields: readonly DerivedField[],
  { file, normalizers }: FitContext,
): MergeableSummary<StoredInput> {
  const columns = fields.map((field) => ({ field, summary: new NumberSummary() }));
  return {
    ...mergingOf(columns.map(({ summary }) => summary)),
    add(table) {
      for (const { field, summary } of columns) {
        summary.addAll(numberColumn(table, field.name));
      }
    },
    finish() {
      const features = columns.map(({ field, summary }) => {
        const fill = summary.fillWithMedian();
        const normalizer = normalizers.forFeature(field, input.normalizer);
        const scaling = fitScaling(normalizer, summary, { file, column: field.name });
        return { name: field.name, fill, scaling };
      });
      return { name, encoding: "values", features };
    },
  };
}
