import { ConfigError, type ConfigPath, quote, UserError } from "../support/errors.js";
import type { Choice } from "../support/registry.js";
import { DataLog } from "./log.js";
import { normalizers } from "./normalizers/index.js";
import { Pipeline } from "./pipeline.js";
import { fieldNamed, type Schema } from "./schema/field.js";
import { parseTable } from "./schema/parse.js";
import { median } from "./statistics.js";
import {
  applyStep,
  type ChosenStep,
  checkColumns,
  inputFields,
  planStep,
  type Step,
} from "./steps.js";
import { PIPELINE_VERSION, type StoredPipeline } from "./stored.js";
import { numberColumn, type RawTable, type Table } from "./table.js";
import { fitTarget, type TargetKind } from "./target.js";
import { transforms } from "./transforms/index.js";
import { oneHot } from "./transforms/one-hot.js";
import { removeColumns } from "./transforms/remove-columns.js";
import type { DerivedField } from "./transforms/transform.js";

export interface PipelineOptions {
  readonly schema: Schema;
  readonly target: { readonly name: string; readonly kind: TargetKind };
  readonly transforms?: readonly (Choice | string)[] | undefined;
  /** Defaults to `standardize`. */
  readonly normalizer?: Choice | string | undefined;
}

/** The training rows on their way through the steps fitted so far. */
interface Progress {
  readonly table: Table;
  readonly fields: readonly DerivedField[];
  readonly steps: readonly Step[];
}

/** Fits every step on the training split of the rows that `prepareRows` gave. */
export function fitPipeline(rows: RawTable, options: PipelineOptions, log: DataLog): Pipeline {
  const { schema } = options;
  const { name, kind } = options.target;
  const target = fitTarget(rows, fieldNamed(schema, name), kind, log);

  const fields = inputFields(schema, name);
  let progress: Progress = { table: parseTable(rows, fields).table, fields, steps: [] };
  for (const [index, choice] of (options.transforms ?? []).entries()) {
    const step = transforms.resolve(choice);
    const path = ["transforms", index, step.entry.name];
    refuseTarget(step, name, path);
    progress = fitStep(progress, step, path, log);
  }
  progress = encodeWhatIsLeft(progress, log);
  if (progress.fields.length === 0) {
    throw new UserError({
      code: "no-features",
      at: { file: rows.file },
      message: `no column is left to predict ${quote(name)} from`,
      hint: "Keep a column of numbers or categories. Identifiers and free text are left out unless the schema gives them another type.",
    });
  }

  const normalizer = normalizers.resolve(options.normalizer ?? "standardize");
  const features = progress.fields.map((field): StoredPipeline["features"][number] => {
    const values = numberColumn(progress.table, field.name);
    const fill = median(values) ?? 0;
    const filled = values.map((value) => (Number.isNaN(value) ? fill : value));
    const scaling = normalizer.entry.fit(filled, normalizer.options);
    if (!normalizer.entry.state.safeParse(scaling).success) {
      throw new UserError({
        code: "number-too-large",
        at: { file: rows.file, column: field.name },
        message: "its numbers are too extreme to scale",
        hint: "Correct them, or remove the column with removeColumns.",
      });
    }
    return { name: field.name, fill, scaling };
  });
  return new Pipeline({
    version: PIPELINE_VERSION,
    schema: [...schema],
    target,
    steps: progress.steps.map(({ entry, options, state }) => ({
      name: entry.name,
      options,
      state,
    })),
    normalizer: { name: normalizer.entry.name, options: normalizer.options },
    features,
  });
}

function refuseTarget({ entry, options }: ChosenStep, target: string, path: ConfigPath): void {
  if (entry.columns(options).includes(target)) {
    throw new ConfigError({
      code: "target-in-transform",
      path,
      message: `${entry.name} names the target, ${quote(target)}`,
      hint: "Take it out of this step. The target is never an input, and is encoded for you.",
    });
  }
}

function fitStep(progress: Progress, chosen: ChosenStep, path: ConfigPath, log: DataLog): Progress {
  const { table, fields, steps } = progress;
  checkColumns(chosen, fields, path);
  const step = planStep(
    chosen,
    chosen.entry.fit({ table, fields, log }, chosen.options),
    fields,
    path,
  );
  // These rows are counted when they are encoded, so this pass gets a log of its own.
  return {
    table: applyStep(step, table, new DataLog()),
    fields: step.fields,
    steps: [...steps, step],
  };
}

/** Drops the columns that cannot be inputs and one-hot encodes the categories, as stored steps. */
function encodeWhatIsLeft(progress: Progress, log: DataLog): Progress {
  const unusable: string[] = [];
  const categorical: string[] = [];
  for (const { name, type } of progress.fields) {
    const values: Iterable<unknown> = progress.table.get(name) ?? [];
    if ([...values].every((value) => value === null || Number.isNaN(value))) {
      unusable.push(name);
      const message = `column ${quote(name)} has no value in any training row, so it is left out`;
      log.warn({ code: "empty-column", message });
    } else if (type === "string") {
      unusable.push(name);
      log.warn({
        code: "identifier-column",
        message: `column ${quote(name)} looks like an identifier or free text, so it is left out; to use it, give it a type in the schema`,
      });
    } else if (type === "categorical") {
      categorical.push(name);
    }
  }
  const automatic = [
    { entry: removeColumns, options: unusable },
    { entry: oneHot, options: categorical },
  ];
  let encoded = progress;
  for (const step of automatic.filter(({ options }) => options.length > 0)) {
    encoded = fitStep(encoded, step, ["transforms"], log);
  }
  return encoded;
}
