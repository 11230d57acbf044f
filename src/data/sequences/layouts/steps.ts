// Tables with a row per step.

import { matchColumnNames } from "../../column-names.js";
import type { ByteSource } from "../../readers/bytes.js";
import { openForModel } from "../../readers/for-model.js";
import { openTable, type TableStream } from "../../readers/index.js";
import { openSource } from "../../source.js";
import { type RawTable, requireColumns } from "../../table.js";
import type { StepRows } from "../assemble.js";
import { TableBuilder, withoutBlankEnds } from "../columns.js";
import { keyColumnsOf } from "../options.js";
import { bytesOf, type Reading } from "./layout.js";

export async function readStepTable(reading: Reading): Promise<StepRows> {
  const { layout } = reading;
  const table = await readWhole(reading, (file) => openOne(file, reading));
  const learned = { columns: [...table.names] };
  return { table, by: keyColumnsOf(layout), orderBy: layout.orderBy, learned };
}

/** All rows of all files, with the columns that the layout names spelt as it spells them. */
export async function readWhole(
  { source, layout, context, log }: Reading,
  openFile: (file: ByteSource) => Promise<TableStream>,
): Promise<RawTable> {
  const placing = [...keyColumnsOf(layout), layout.orderBy ?? []].flat();
  const { resolvePath, part } = context;
  const opening = { ...bytesOf(context), resolvePath, contents: part?.contents, openFile };
  const opened = await openSource(source, opening, log);
  const known = [...placing, ...(layout.static ?? []), ...(layout.columns ?? [])];
  const stream = matchColumnNames(opened, [...known, ...layout.targets]);
  try {
    requireColumns(stream, placing);
    const builder = new TableBuilder(stream);
    for await (const batch of stream.batches) {
      builder.addBatch(batch);
    }
    return withoutBlankEnds(builder.finish());
  } finally {
    stream.close();
  }
}

export function openOne(file: ByteSource, reading: Reading): Promise<TableStream> {
  const { source, layout, isLater, context, log } = reading;
  if (!isLater || source.format !== undefined) {
    return openTable({ ...file, format: source.format ?? layout.format }, log);
  }
  const { format, columns = [], targets } = layout;
  const needed = columns.filter(
    (name) => !targets.includes(name) || context.targets.includes(name),
  );
  const schema = columns.map((name) => ({ name, type: "string" as const }));
  const optional = targets.some((name) => columns.includes(name)) ? [targets] : [];
  return openForModel(file, needed, format && { format, schema, needed, optional }, log);
}
