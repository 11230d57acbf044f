import { ConfigError, type ConfigPath, quote, UserError } from "../support/errors.js";
import { valueAt } from "../support/lists.js";
import type { Choice } from "../support/registry.js";
import { refuseContradictions, unclaimed } from "./inputs/claims.js";
import { fitInputs, settleInputs } from "./inputs/fit.js";
import { type InputsOptions, REMAINING, SOLE_INPUT } from "./inputs/options.js";
import { DataLog } from "./log.js";
import { Pipeline } from "./pipeline.js";
import { fieldNamed, type Schema } from "./schema/field.js";
import { parseTable } from "./schema/parse.js";
import {
  applyStep,
  type ChosenStep,
  checkColumns,
  inputFields,
  planStep,
  type Step,
} from "./steps.js";
import { PIPELINE_VERSION, type StoredPipeline } from "./stored.js";
import { isEmptyColumn, type RawTable, type Table } from "./table.js";
import { fitTarget, type TargetKind } from "./target.js";
import { transforms } from "./transforms/index.js";
import { oneHot } from "./transforms/one-hot.js";
import { removeColumns } from "./transforms/remove-columns.js";
import type { DerivedField } from "./transforms/transform.js";

export interface PipelineOptions {
  readonly schema: Schema;
  readonly targets: readonly {
    readonly name: string;
    readonly kind: TargetKind;
    /** Values that must not be standardised. */
    readonly isRaw?: boolean;
  }[];
  /** The column of row weights. */
  readonly weights?: string | undefined;
  readonly source?: StoredPipeline["source"];
  /** Defaults to one input of every usable column. */
  readonly inputs?: InputsOptions | undefined;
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

const EVERY_COLUMN: InputsOptions = { [SOLE_INPUT]: { columns: REMAINING, encoding: "values" } };

/** Fits every step on the training split of the rows that `prepareRows` gave. */
export function fitPipeline(rows: RawTable, options: PipelineOptions, log: DataLog): Pipeline {
  const {
    schema,
    weights,
    source,
    normalizer = "standardize",
    inputs: wanted = EVERY_COLUMN,
  } = options;
  const targets = options.targets.map((target) =>
    fitTarget(rows, fieldNamed(schema, target.name), target, log),
  );
  const targetNames = targets.map(({ name }) => name);
  refuseContradictions(wanted);
  for (const [name, { columns }] of Object.entries(wanted)) {
    refuseWithheld(
      `input ${name}`,
      columns === REMAINING ? [] : columns,
      ["inputs", name],
      options,
    );
  }

  const fields = inputFields(schema, [...targetNames, weights]);
  let progress: Progress = { table: parseTable(rows, fields).table, fields, steps: [] };
  for (const [index, choice] of (options.transforms ?? []).entries()) {
    const step = transforms.resolve(choice);
    const path = ["transforms", index, step.entry.name];
    refuseWithheld(step.entry.name, step.entry.columns(step.options), path, options);
    progress = fitStep(progress, step, path, log);
  }
  const { inputs, indexed } = settleInputs(wanted, progress);
  progress = dropUnclaimed(progress, inputs, log);
  progress = encodeWhatIsLeft(progress, indexed, log);
  // An input may have named only some of a column's one-hot features.
  progress = dropUnclaimed(progress, inputs, log);
  if (progress.fields.length === 0 && options.inputs === undefined) {
    throw new UserError({
      code: "no-features",
      at: { file: rows.file },
      message: `no column is left to predict ${targetNames.map(quote).join(" and ")} from`,
      hint: "Keep a column of numbers or categories. Identifiers and free text are left out unless the schema gives them another type.",
    });
  }

  return new Pipeline({
    version: PIPELINE_VERSION,
    source,
    schema: [...schema],
    targets,
    weights,
    steps: progress.steps.map(({ entry, options, state }) => ({
      name: entry.name,
      options,
      state,
    })),
    inputs: fitInputs(inputs, progress, { file: rows.file, normalizer, log }),
  });
}

/** `reader` is the step or the input that names the columns. */
function refuseWithheld(
  reader: string,
  columns: readonly string[],
  path: ConfigPath,
  { targets, weights }: PipelineOptions,
): void {
  const target = targets.find(({ name }) => columns.includes(name));
  if (target !== undefined) {
    throw new ConfigError({
      code: path[0] === "inputs" ? "target-in-input" : "target-in-transform",
      path,
      message: `${reader} names the target, ${quote(target.name)}`,
      hint: "Take it out of this list. A target is never an input, and is encoded for you.",
    });
  }
  if (weights !== undefined && columns.includes(weights)) {
    throw new ConfigError({
      code: "weights-as-feature",
      path,
      message: `${reader} names the column of weights, ${quote(weights)}`,
      hint: "Take it out of this list. The weights are never an input.",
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

function dropUnclaimed(progress: Progress, inputs: InputsOptions, log: DataLog): Progress {
  const names = unclaimed(inputs, progress.fields).map(({ name }) => name);
  if (names.length === 0) {
    return progress;
  }
  log.warn({
    code: "unused-column",
    message: `no input takes ${names.map(quote).join(", ")}; to use such columns, add an input of the \`remaining\` ones, or else list them under removeColumns`,
  });
  return fitStep(progress, { entry: removeColumns, options: names }, ["transforms"], log);
}

/** Drops the columns that cannot be inputs and one-hot encodes the categories, as stored steps. */
function encodeWhatIsLeft(
  progress: Progress,
  indexed: ReadonlySet<string>,
  log: DataLog,
): Progress {
  const unusable: string[] = [];
  const categorical: string[] = [];
  for (const { name, type } of progress.fields.filter((field) => !indexed.has(field.name))) {
    if (isEmptyColumn(valueAt(progress.table, name))) {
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
