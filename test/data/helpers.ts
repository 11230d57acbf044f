import { Readable } from "node:stream";
import { fitPipeline } from "../../src/data/fit.js";
import { DataLog } from "../../src/data/log.js";
import { Pipeline } from "../../src/data/pipeline.js";
import { readTable } from "../../src/data/readers/index.js";
import { RowStore } from "../../src/data/row-store.js";
import { schemaOptions } from "../../src/data/schema/field.js";
import { settleRows } from "../../src/data/training-rows.js";

/** Reads text, bytes or a list of chunks as if it were piped in. */
export function read(content, { log = new DataLog(), format = undefined } = {}) {
  const stdin = Readable.from(Array.isArray(content) ? content : [content]);
  return readTable({ path: "-", stdin, format }, log);
}

/** A header, then one row for each index. */
export function generate(header, count, row) {
  return [header, ...Array.from({ length: count }, (_, index) => row(index))].join("\n");
}

export function stored(table) {
  const store = new RowStore(table);
  store.add(table);
  return store;
}

/** Fits on every row, with the target `y`. The pipeline has been through JSON, as a model's has. */
export async function fitOn(text, { schema = {}, onBadRow = undefined, ...options } = {}) {
  const log = new DataLog({ onBadRow });
  const rowOptions = { targets: ["y"], schema: schemaOptions.parse(schema), ...options };
  const settled = await settleRows(stored(await read(text, { log })), rowOptions, log);
  const fitted = await fitPipeline(
    settled.rows,
    { normalizer: "none", ...options, ...settled },
    log,
  );
  const pipeline = await Pipeline.load(JSON.parse(JSON.stringify(fitted)));
  const { value: rows } = await settled.rows.batches()[Symbol.asyncIterator]().next();
  return { ...settled, rows, log, pipeline };
}

export async function featuresOf(pipeline, text, log = new DataLog()) {
  return [...pipeline.encode(await read(text, { log }), log).inputs.get("input")];
}

export function messages(log, code) {
  const warnings = log.warnings().filter((warning) => warning.code === code);
  return warnings.map(({ message }) => message);
}
