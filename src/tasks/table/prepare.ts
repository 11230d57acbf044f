// What `data.prepare` means for a training run and for the model that it leaves.

import { isDeepStrictEqual } from "node:util";
import { foldName, matchNames } from "../../data/column-names.js";
import type { DataLog } from "../../data/log.js";
import type { Pipeline } from "../../data/pipeline.js";
import { type Prepared, prepareRows } from "../../data/prepare/index.js";
import type { PreparedField } from "../../data/prepare/step.js";
import type { TableStream } from "../../data/readers/index.js";
import { describeStage, type Stage } from "../../data/stages.js";
import type { Header } from "../../data/table.js";
import { ConfigError, quote } from "../../support/errors.js";
import type { Choice } from "../../support/registry.js";
import type { PlanContext, RowCounts } from "../plan.js";
import { namedColumns } from "./named-columns.js";
import type { TableOptions } from "./options.js";

export function hasSteps({ prepare = [] }: TableOptions["data"]): boolean {
  return prepare.length > 0;
}

export async function prepareTable(
  stream: TableStream,
  options: TableOptions,
  context: PlanContext,
  reading: { readonly log: DataLog; readonly onBytes?: (chunk: Uint8Array) => unknown },
): Promise<Prepared> {
  return prepareRows(stream, options.data.prepare, {
    ...reading,
    schema: options.schema,
    named: await namedColumns(options),
    memoryLimit: context.memoryLimit,
    signal: context.signal,
    resolvePath: (_, key) => context.filePath(key),
  });
}

/** What the steps made, wherever its rows lie. */
export type PreparedColumns = Omit<Prepared, "stream"> & { readonly stream: Header };

export function describeStages({
  sourceFields,
  stages,
}: Pick<Prepared, "sourceFields" | "stages">): Stage[] {
  return stages.map(({ step, fields }, index) =>
    describeStage(step, stages[index - 1]?.fields ?? sourceFields, fields),
  );
}

interface ColumnChanges {
  readonly made: readonly string[];
  readonly overwritten: readonly PreparedField[];
  readonly keepsColumns: boolean;
}

/** Compares names as `predict` will, which takes a file's `Age` for a model's `age`. */
export function compareColumns(
  header: readonly string[],
  { stream: { names }, stages }: PreparedColumns,
): ColumnChanges {
  const matched = matchNames(header, names);
  const inSource = new Set(matched);
  const fields = stages.at(-1)?.fields ?? [];
  const isAsRead = ({ name, copyOf }: PreparedField): boolean =>
    copyOf !== undefined && foldName(copyOf) === foldName(name);
  return {
    made: names.filter((name) => !inSource.has(name)),
    overwritten: fields.filter((field) => inSource.has(field.name) && !isAsRead(field)),
    keepsColumns: isDeepStrictEqual(names, matched),
  };
}

/** Of the training file and the test file together. */
export function totalChanges(
  changes: readonly (Prepared["changes"] | undefined)[],
): NonNullable<RowCounts["prepared"]> {
  const total = (change: keyof Prepared["changes"]): number =>
    changes.reduce((sum, one) => sum + (one?.[change] ?? 0), 0);
  return { added: total("added"), dropped: total("dropped"), merged: total("merged") };
}

/** A later file has such a column under the right name, so nothing would notice the wrong values. */
export function guardOverwritten(
  overwritten: readonly PreparedField[],
  pipeline: Pipeline,
  log: DataLog,
): void {
  const needed = pipeline.neededColumns({ target: true });
  const features = pipeline.neededColumns();
  for (const { name, changedAt } of overwritten.filter((field) => needed.includes(field.name))) {
    if (changedAt !== undefined && features.includes(name)) {
      throw new ConfigError({
        code: "prepared-feature",
        path: changedAt,
        message: `this step changes the feature ${quote(name)} for training, but predict would not`,
        hint: "Move it to `transforms`, which the model repeats. If a step across rows needs the result, give that a new name.",
      });
    }
    log.warn({
      code: "prepared-column",
      message: `data.prepare changes column ${quote(name)}, and predict and evaluate will not: give them prepared rows`,
    });
  }
}

/** The steps as the zip holds them: a join keeps only the format of its other source. */
export function withoutPaths(steps: readonly Choice[]): Choice[] {
  return steps.map((step) => {
    if (step.join === undefined) {
      return step;
    }
    const { with: source, ...options } = step.join as { with: string | { format?: Choice } };
    const format = typeof source === "string" ? undefined : source.format;
    return { join: { ...options, ...(format && { with: { format } }) } };
  });
}
