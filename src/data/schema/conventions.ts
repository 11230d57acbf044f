// A later file may write numbers and dates otherwise than the training file did.

import { DataLog } from "../log.js";
import type { RawTable } from "../table.js";
import { type Finding, type ReadingSettings, Watch } from "./convention-watch.js";
import type { Field, ReadingOptions, Schema } from "./field.js";
import type { Mark } from "./spellings.js";
import { dateOrders, marks } from "./ways-of-writing.js";

export type ShownByFile = ReadonlyMap<string, readonly Finding[]>;

export function hasConventions(fields: Schema): boolean {
  return fields.some((field) => marks.suits(field) || dateOrders.suits(field));
}

function watchesOf(
  trained: Schema,
  settings: ReadingSettings,
  log: DataLog,
): (Watch<Mark> | Watch<boolean>)[] {
  const fields = trained.map((field) => {
    return { ...field, ...statedKeys(field, settings.get(field.name) ?? {}) };
  });
  return [new Watch(marks, fields, settings, log), new Watch(dateOrders, fields, settings, log)];
}

/** What some rows of one file show, for those who read its other rows. */
export async function surveyConventions(
  batches: AsyncIterable<RawTable>,
  trained: Schema,
  settings: ReadingSettings,
): Promise<Finding[]> {
  const watches = watchesOf(trained, settings, new DataLog());
  let findings: Finding[] = [];
  for await (const batch of batches) {
    findings = watches.flatMap((watch) => watch.survey(batch));
  }
  return findings;
}

/** Adds to each batch how its file writes these fields. The cells stay as they were written. */
export async function* followConventions(
  batches: AsyncIterable<RawTable>,
  trained: Schema,
  settings: ReadingSettings,
  log: DataLog,
  shown?: ShownByFile,
): AsyncGenerator<RawTable, void> {
  const stated = new Map(
    trained.map((field) => [field.name, statedKeys(field, settings.get(field.name) ?? {})]),
  );
  let file: string | undefined;
  let watches: (Watch<Mark> | Watch<boolean>)[] = [];
  for await (const batch of batches) {
    if (batch.file !== file) {
      file = batch.file;
      watches = watchesOf(trained, settings, log);
      for (const watch of watches) {
        watch.learn(shown?.get(file) ?? []);
      }
    }
    const readAs = new Map(stated);
    for (const [name, keys] of watches.flatMap((watch) => [...watch.read(batch)])) {
      readAs.set(name, { ...stated.get(name), ...keys });
    }
    yield { ...batch, readAs };
  }
}

/** The user's keys, and the removal of those from training that would go against them. */
export function statedKeys(field: Field, keys: ReadingOptions): Partial<Field> {
  const mark = marks.statedBy(keys);
  return {
    ...(mark === undefined ? {} : marks.keysFor(mark, field)),
    ...(keys.dayFirst === undefined ? {} : dateOrders.keysFor(keys.dayFirst, field)),
    ...(keys.format === undefined ? {} : { dayFirst: undefined }),
    ...(keys.percent === undefined || field.inferred !== true
      ? {}
      : { type: "double", inferred: false }),
    ...keys,
  };
}
