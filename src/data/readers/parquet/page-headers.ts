// hyparquet trusts the sizes in a page's header, and loops for ever on one that lacks some.

import type { AsyncBuffer, ColumnMetaData } from "hyparquet";

type Struct = Readonly<Record<string, unknown>>;

/** Thrift's numbers for the fields of PageHeader, and of the two kinds of data page within it. */
const PAGE = { storedBytes: "field_3", first: "field_5", second: "field_8" };
const VALUE_COUNT = "field_1";
const LEVEL_BYTES = ["field_5", "field_6"];

/** Throws a RangeError if a page of the column does not say how large its parts are. */
export async function checkPageHeaders(source: AsyncBuffer, column: ColumnMetaData): Promise<void> {
  const { deserializeTCompactProtocol } = await import("hyparquet/src/thrift.js");
  const start = Number(column.dictionary_page_offset || column.data_page_offset);
  const view = new DataView(
    await source.slice(start, start + Number(column.total_compressed_size)),
  );
  const reader = { view, offset: 0 };
  let values = 0;
  while (values < column.num_values && reader.offset < view.byteLength - 1) {
    const header = deserializeTCompactProtocol(reader) as Struct;
    reader.offset += sizeIn(header, PAGE.storedBytes);
    values += valuesOfPage(header);
  }
}

function valuesOfPage(header: Struct): number {
  const second = header[PAGE.second] as Struct | undefined;
  if (second !== undefined) {
    for (const field of LEVEL_BYTES) {
      sizeIn(second, field);
    }
  }
  const page = second ?? (header[PAGE.first] as Struct | undefined);
  return page === undefined ? 0 : sizeIn(page, VALUE_COUNT);
}

function sizeIn(struct: Struct, field: string): number {
  const size = struct[field];
  if (typeof size !== "number" || !Number.isInteger(size) || size < 0) {
    throw new RangeError("the header of a page lacks a size");
  }
  return size;
}
