import type { TableStream } from "./readers/index.js";
import type { RawTable } from "./table.js";

export function asStream(table: RawTable): TableStream {
  async function* batches(): AsyncGenerator<RawTable, void> {
    if (table.rowCount > 0) {
      yield table;
    }
  }
  return { file: table.file, names: table.names, batches: batches(), close: () => undefined };
}
