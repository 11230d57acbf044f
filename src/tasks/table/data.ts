import { checkTable } from "../../data/checks/index.js";
import { TrainingSurvey } from "../../data/checks/training-survey.js";
import { encodeRows, featureBytes } from "../../data/encoded-rows.js";
import type { DataLog } from "../../data/log.js";
import { type LabelledRows, Pipeline } from "../../data/pipeline.js";
import type { RawRows } from "../../data/row-store.js";
import { fieldNamed, isNumeric, type Schema, type SchemaOptions } from "../../data/schema/field.js";
import type { Stage } from "../../data/stages.js";
import { type RawTable, rawColumn } from "../../data/table.js";
import { requireColumn } from "../../data/training-schema.js";
import { typicalValues } from "../../data/typical-values.js";
import { ConfigError, UserError } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { defaultValidationShare } from "../kinds/defaults.js";
import { Exclusion } from "../kinds/exclusion.js";
import type { TargetRequest } from "../kinds/kind.js";
import type { PlanContext, RowCounts } from "../plan.js";
import { admittedRows } from "./exclusion.js";
import { thisMachine } from "./host.js";
import type { TableOptions } from "./options.js";
import { guardOverwritten, totalChanges } from "./prepare.js";
import { readTestTable } from "./source.js";
import { type ResolvedSplit, splitTable } from "./split.js";

/** A table as the network will see it. */
export interface TableData {
  readonly fingerprint: string;
  readonly schema: Schema;
  /** The columns after each step, those across rows first. */
  readonly stages: readonly Stage[];
  readonly changes: NonNullable<RowCounts["prepared"]>;
  /** Why each target is of its kind. */
  readonly targetReason: string;
  readonly split: ResolvedSplit;
  /** By label. */
  readonly excluded: ReadonlyMap<string, number>;
  readonly pipeline: Pipeline;
  /** The training file's rows as they were written. */
  readonly store: RawRows;
  /** The features lie in a file that is mapped into memory. */
  readonly isOnDisk: boolean;
  readonly train: LabelledRows;
  readonly validation: LabelledRows;
  readonly test: LabelledRows;
  /** The training split, and the one that is evaluated, as they were written. */
  readonly written: { readonly train: RawRows; readonly heldOut: RawRows };
}

/** Reads and splits the rows, fits the pipeline on the training split, and encodes all three. */
export async function loadTableData(
  options: TableOptions,
  asked: TargetRequest,
  context: PlanContext,
  log: DataLog,
): Promise<TableData> {
  const { data, transforms, inputs, normalizer, normalizers, carried } = options;
  const { weights } = data;
  const { base, tables: host = thisMachine } = context;
  refuseTwoTestSets(data);
  refuseIdleNormalizer(options, context);

  const fitted = base && (await Pipeline.load(base.pipeline, base.file));
  const { store, source, stages, fingerprint, ...table } = await host.read(
    options,
    fitted,
    context,
    log,
  );
  for (const column of carried ?? []) {
    requireColumn(store, column, ["inputs"]);
  }
  const known = fitted ? withKnownColumns(store, fitted) : { rows: store, schema: table.schema };
  const wanted = {
    ...asked,
    schema: known.schema,
    split: data.split,
    weights,
    transforms,
    inputs,
  };
  const settled = await host.settle(known.rows, wanted, log);
  const { schema, targets } = settled;

  const split = {
    ...data.split,
    test: data.split.test ?? 0,
    validation:
      data.split.validation ??
      defaultValidationShare(options, settled.rows.rowCount, context, asked.wantsRecipe),
  };
  const parts = { ...(await splitTable(settled, split, context, log)) };
  const exclusion = new Exclusion(asked.excludes);
  if (asked.excludes !== undefined) {
    const labels = fieldNamed(schema, itemAt(asked.targets, 0));
    parts.train = await admittedRows(parts.train, labels, exclusion);
    parts.validation = await admittedRows(parts.validation, labels, exclusion);
    exclusion.refuseIfNoneLeft(parts.train.rowCount);
  }
  const fitting = { source, schema, targets, weights, transforms, inputs, normalizer, normalizers };
  const automatic = options.automatic?.(parts.train.rowCount);
  const extras = { carried, automatic, prepared: table.made };
  const pipeline = fitted ?? (await host.fit(parts.train, { ...fitting, ...extras }, log));
  guardOverwritten(table.overwritten, pipeline, log);

  const testTable = await readTestTable(options, pipeline, context, log);
  const testRows = testTable?.store ?? parts.test;
  pipeline.requireColumns(testRows, { target: true });
  const rowCount = parts.train.rowCount + parts.validation.rowCount + testRows.rowCount;
  const onDisk = featureBytes(pipeline, rowCount) > context.memoryLimit / 2;
  // Where a row names an image or holds a text, its other columns are not the whole example.
  const survey = carried?.length ? undefined : new TrainingSurvey(pipeline);
  const encoding = { onDisk, encode: host.encode };
  const encodeForLoss = async (rows: RawRows, name: string): Promise<LabelledRows> => {
    const onBatch = name === "training" ? survey?.add.bind(survey) : undefined;
    const encoded = await encodeRows(pipeline, rows, { ...encoding, weights: true, onBatch }, log);
    return refuseWeightless(encoded, name, weights);
  };
  const splits = {
    train: refuseEmpty(await encodeForLoss(parts.train, "training")),
    validation: await encodeForLoss(parts.validation, "validation"),
    test: await encodeRows(pipeline, testRows, { ...encoding, weights: false }, log),
  };
  if (survey !== undefined) {
    checkTable({ pipeline, survey, ...splits }, log);
    if (fitted === undefined) {
      pipeline.storeTypicalValues(typicalValues(pipeline.sourceFields, survey.sample()));
    }
  }
  return {
    fingerprint,
    schema: fitted?.toJSON().schema ?? schema,
    changes: totalChanges([table.changes, testTable?.changes]),
    stages: [...stages, ...pipeline.stages],
    targetReason: targets.map(({ reason }) => reason).join(", "),
    split,
    excluded: exclusion.counts,
    pipeline,
    store,
    isOnDisk: onDisk,
    written: { train: parts.train, heldOut: testRows.rowCount > 0 ? testRows : parts.validation },
    ...splits,
  };
}

/** New rows for a fitted pipeline may have further columns, and may lack those that it never uses. */
function withKnownColumns(
  rows: RawRows,
  pipeline: Pipeline,
): { readonly rows: RawRows; readonly schema: SchemaOptions } {
  pipeline.requireColumns(rows, { target: true });
  const present = pipeline.toJSON().schema.filter(({ name }) => rows.names.includes(name));
  const names = present.map(({ name }) => name);
  async function* batches(): AsyncGenerator<RawTable, void> {
    for await (const batch of rows.batches()) {
      yield { ...batch, names, cells: names.map((name) => rawColumn(batch, name)) };
    }
  }
  const { file, rowCount, isInMemory } = rows;
  return {
    rows: { file, names, rowCount, isInMemory, batches },
    schema: Object.fromEntries(
      // A column that merely held whole numbers so far may hold fractions now.
      present.map(({ name, inferred, ...declared }) => [
        name,
        inferred && isNumeric(declared.type) ? { ...declared, type: "double" } : declared,
      ]),
    ),
  };
}

function refuseEmpty(encoded: LabelledRows): LabelledRows {
  if (encoded.rows.rowCount === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: encoded.rows.file },
      message: "the transforms reject every training row",
      hint: "Run without skipping bad rows to see the first reason.",
    });
  }
  return encoded;
}

function refuseWeightless(
  encoded: LabelledRows,
  split: string,
  column: string | undefined,
): LabelledRows {
  if (encoded.rows.rowCount > 0 && encoded.weights?.every((weight) => weight === 0)) {
    throw new UserError({
      code: "bad-weight",
      at: { file: encoded.rows.file, column },
      message: `every ${split} row has the weight 0`,
      hint: "Give more rows a weight above 0, or remove data.weights.",
    });
  }
  return encoded;
}

export function refuseIdleNormalizer(
  { inputs }: Pick<TableOptions, "inputs">,
  context: PlanContext,
): void {
  const isInherited = Object.values(inputs ?? {}).some(
    ({ encoding, normalizer }) => encoding === "values" && normalizer === undefined,
  );
  if (inputs !== undefined && !isInherited && context.isWritten(["normalizer"])) {
    throw new ConfigError({
      code: "dead-key",
      path: ["normalizer"],
      message: "normalizer has no effect, because every input has its own or holds indices",
      hint: "Remove it.",
    });
  }
}

export function refuseTwoTestSets({ path, split, test }: TableOptions["data"]): void {
  if (test !== undefined && (split.test ?? 0) > 0) {
    throw new ConfigError({
      code: "dead-key",
      path: ["data", "split", "test"],
      message: "data.split.test has no effect, because data.test names a test file",
      hint: "Remove one of the two.",
    });
  }
  if (path === "-" && test?.path === "-") {
    throw new ConfigError({
      code: "bad-config-value",
      path: ["data", "test", "path"],
      message: "standard input cannot hold both the training rows and the test rows",
      hint: "Save one of them in a file.",
    });
  }
}
