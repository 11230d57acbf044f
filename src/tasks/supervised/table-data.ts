import { createHash } from "node:crypto";
import { fitPipeline } from "../../data/fit.js";
import type { DataLog } from "../../data/log.js";
import { type LabelledRows, Pipeline } from "../../data/pipeline.js";
import { readTable } from "../../data/readers/index.js";
import type { Schema } from "../../data/schema/field.js";
import { splitRows } from "../../data/split.js";
import { type RawTable, rawColumn, selectRows } from "../../data/table.js";
import { prepareRows, type RowOptions } from "../../data/training-rows.js";
import { permutation } from "../../engine/random.js";
import { ConfigError, UserError } from "../../support/errors.js";
import type { PlanContext } from "../task.js";
import { defaultValidationShare } from "./defaults.js";
import type { SupervisedOptions } from "./options.js";
import { rawValueRules, refuseStandardized } from "./raw-targets.js";

/** A table as the network will see it. */
export interface TableData {
  readonly fingerprint: string;
  readonly schema: Schema;
  /** Why each target is of its kind. */
  readonly targetReason: string;
  readonly shares: { readonly test: number; readonly validation: number };
  readonly pipeline: Pipeline;
  readonly train: LabelledRows;
  readonly validation: LabelledRows;
  readonly test: LabelledRows;
}

/** Reads and splits the rows, fits the pipeline on the training split, and encodes all three. */
export async function loadTableData(
  options: SupervisedOptions,
  asked: Pick<RowOptions, "targets" | "kinds">,
  context: PlanContext,
  log: DataLog,
): Promise<TableData> {
  const { data, transforms, inputs, normalizer } = options;
  const { weights } = data;
  const { stdin, signal, seed, base } = context;
  refuseTwoTestSets(data);
  refuseIdleNormalizer(options, context);

  const hash = createHash("sha256");
  const path = context.filePath(["data", "path"]);
  const onBytes = (chunk: Uint8Array): unknown => hash.update(chunk);
  const table = await readTable({ path, format: data.format, stdin, signal, onBytes }, log);
  const fitted = base && Pipeline.load(base.pipeline, base.file);
  const known = fitted
    ? withKnownColumns(table, options.schema, fitted)
    : { table, schema: options.schema };
  const valueRules = rawValueRules(options);
  refuseStandardized(valueRules, fitted);
  const wanted = { schema: known.schema, ...asked, valueRules, weights, transforms, inputs };
  const { rows, schema, targets, strata } = prepareRows(known.table, wanted, log);

  const shares = {
    test: data.split.test ?? 0,
    validation: data.split.validation ?? defaultValidationShare(options, rows.rowCount, context),
  };
  const indices = splitRows({ rowCount: rows.rowCount, ...shares, seed, strata, permutation });
  const trainRows = selectRows(rows, indices.train);
  const source = data.format && { format: data.format, header: table.replacedNames };
  const fitting = { source, schema, targets, weights, transforms, inputs, normalizer };
  const pipeline = fitted ?? fitPipeline(trainRows, fitting, log);

  let testRows = selectRows(rows, indices.test);
  if (data.test !== undefined) {
    const format = data.test.format ?? data.format;
    const testPath = context.filePath(["data", "test", "path"]);
    testRows = await readTable({ path: testPath, format, stdin, signal }, log);
    pipeline.requireColumns(testRows, { target: true });
  }
  return {
    fingerprint: hash.digest("hex"),
    schema: fitted?.toJSON().schema ?? schema,
    targetReason: targets.map(({ reason }) => reason).join(", "),
    shares,
    pipeline,
    train: encodeForLoss(pipeline, trainRows, "training", log),
    validation: encodeForLoss(pipeline, selectRows(rows, indices.validation), "validation", log),
    test: pipeline.encodeLabelled(testRows, log),
  };
}

/** New rows for a fitted pipeline may have further columns, and may lack those that it never uses. */
function withKnownColumns(
  table: RawTable,
  declared: SupervisedOptions["schema"],
  pipeline: Pipeline,
): { readonly table: RawTable; readonly schema: SupervisedOptions["schema"] } {
  pipeline.requireColumns(table, { target: true });
  const present = Object.entries(declared ?? {}).filter(([name]) => table.names.includes(name));
  const names = present.map(([name]) => name);
  const cells = names.map((name) => rawColumn(table, name));
  return { table: { ...table, names, cells }, schema: Object.fromEntries(present) };
}

function encodeForLoss(
  pipeline: Pipeline,
  rows: RawTable,
  split: "training" | "validation",
  log: DataLog,
): LabelledRows {
  const encoded = pipeline.encodeLabelled(rows, log, { weights: true });
  if (rows.rowCount > 0 && encoded.weights?.every((weight) => weight === 0)) {
    throw new UserError({
      code: "bad-weight",
      at: { file: rows.file, column: pipeline.toJSON().weights },
      message: `every ${split} row has the weight 0`,
      hint: "Give more rows a weight above 0, or remove data.weights.",
    });
  }
  return encoded;
}

function refuseIdleNormalizer({ inputs }: SupervisedOptions, context: PlanContext): void {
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

function refuseTwoTestSets({ path, split, test }: SupervisedOptions["data"]): void {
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
