import { createHash } from "node:crypto";
import { fitPipeline } from "../../data/fit.js";
import type { DataLog } from "../../data/log.js";
import type { LabelledRows, Pipeline } from "../../data/pipeline.js";
import { readTable } from "../../data/readers/index.js";
import type { Schema } from "../../data/schema/field.js";
import { splitRows } from "../../data/split.js";
import { selectRows } from "../../data/table.js";
import type { TargetKind } from "../../data/target.js";
import { prepareRows } from "../../data/training-rows.js";
import { permutation } from "../../engine/random.js";
import { ConfigError } from "../../support/errors.js";
import type { PlanContext } from "../task.js";
import { defaultValidationShare } from "./defaults.js";
import type { SupervisedOptions } from "./options.js";

/** A table as the network will see it. */
export interface TableData {
  readonly fingerprint: string;
  readonly schema: Schema;
  /** Why the target is of its kind. */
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
  kind: TargetKind | undefined,
  context: PlanContext,
  log: DataLog,
): Promise<TableData> {
  const { data, transforms, normalizer } = options;
  const { stdin, signal, seed } = context;
  refuseTwoTestSets(data);

  const hash = createHash("sha256");
  const path = context.filePath(["data", "path"]);
  const onBytes = (chunk: Uint8Array): unknown => hash.update(chunk);
  const table = await readTable({ path, format: data.format, stdin, signal, onBytes }, log);
  const wanted = { schema: options.schema, target: options.target, kind, transforms };
  const { rows, schema, target, strata } = prepareRows(table, wanted, log);

  const shares = {
    test: data.split.test ?? 0,
    validation: data.split.validation ?? defaultValidationShare(options, rows.rowCount, context),
  };
  const indices = splitRows({ rowCount: rows.rowCount, ...shares, seed, strata, permutation });
  const trainRows = selectRows(rows, indices.train);
  const pipeline = fitPipeline(trainRows, { schema, target, transforms, normalizer }, log);

  let testRows = selectRows(rows, indices.test);
  if (data.test !== undefined) {
    const format = data.test.format ?? data.format;
    const testPath = context.filePath(["data", "test", "path"]);
    testRows = await readTable({ path: testPath, format, stdin, signal }, log);
    pipeline.requireColumns(testRows, { target: true });
  }
  return {
    fingerprint: hash.digest("hex"),
    schema,
    targetReason: target.reason,
    shares,
    pipeline,
    train: pipeline.encodeLabelled(trainRows, log),
    validation: pipeline.encodeLabelled(selectRows(rows, indices.validation), log),
    test: pipeline.encodeLabelled(testRows, log),
  };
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
