import { DataLog } from "../../../src/data/log.js";
import { prepareOptions, prepareRows } from "../../../src/data/prepare/index.js";
import { schemaOptions } from "../../../src/data/schema/field.js";
import { openSource } from "../../../src/data/source.js";
import { originOf } from "../../../src/data/table.js";

/** Runs steps on a file. Each of `rows` is its cells, joined by bars. */
export async function prepareFile(path, steps, { schema = {}, onBadRow, ...settings } = {}) {
  const log = new DataLog({ onBadRow });
  const { stream, ...prepared } = await prepareRows(
    await openSource(path, {}, log),
    prepareOptions.parse(steps),
    { schema: schemaOptions.parse(schema), log, ...settings },
  );
  const rows = [];
  const origins = [];
  for await (const batch of stream.batches) {
    for (let row = 0; row < batch.rowCount; row++) {
      rows.push(batch.cells.map((cells) => cells[row]).join("|"));
      origins.push(originOf(batch, row));
    }
  }
  const warnings = log.warnings().map(({ message }) => message);
  return { ...prepared, names: stream.names, rows, origins, warnings, rejected: log.rejected };
}
