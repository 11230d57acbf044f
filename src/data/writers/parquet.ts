import type { SchemaElement } from "hyparquet-writer";
import { itemAt } from "../../support/lists.js";
import type { OutputColumn, TableWriter, ValueType, WriterRequest } from "./writer.js";

type Value = string | number | bigint | boolean | null;

const GROUP_CELLS = 400_000;

const ELEMENTS: Record<ValueType | "float", Omit<SchemaElement, "name">> = {
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  float: { type: "FLOAT" },
  double: { type: "DOUBLE" },
  integer: { type: "INT64" },
  boolean: { type: "BOOLEAN" },
  time: { type: "INT64", converted_type: "TIMESTAMP_MILLIS" },
};

/** Writes a row group whenever enough rows have come. */
export async function openParquetWriter(request: WriterRequest): Promise<TableWriter> {
  const { ByteWriter, ParquetWriter } = await import("hyparquet-writer");
  const { names, output } = request;
  const bytes = new ByteWriter();
  let types = names.map((_, index) => typeOf([], request.types?.[index]));
  let file: InstanceType<typeof ParquetWriter> | undefined;
  let held = names.map((): Value[] => []);

  async function flush(isLast: boolean): Promise<void> {
    file ??= new ParquetWriter({ writer: bytes, schema: schemaOf(names, types) });
    const columnData = names.map((name, index) => ({ name, data: itemAt(held, index) }));
    await file.write({ columnData, rowGroupSize: Math.max(1, held[0]?.length ?? 0) });
    held = names.map(() => []);
    if (isLast) {
      await file.finish();
    }
    await output.write(bytes.getBytes().slice());
    bytes.index = 0;
  }

  return {
    async write(columns): Promise<void> {
      types = columns.map((column, index) => typeOf(column, request.types?.[index]));
      for (const [index, column] of columns.entries()) {
        const values = itemAt(held, index);
        const type = itemAt(types, index);
        for (const cell of column) {
          values.push(toValue(cell, type));
        }
      }
      if ((held[0]?.length ?? 0) * names.length >= GROUP_CELLS) {
        await flush(false);
      }
    },
    finish: () => flush(true),
  };
}

function typeOf(column: OutputColumn, given: ValueType | undefined): keyof typeof ELEMENTS {
  if (column instanceof Float32Array) {
    return "float";
  }
  return given ?? (column instanceof Float64Array ? "double" : "string");
}

function schemaOf(
  names: readonly string[],
  types: readonly (keyof typeof ELEMENTS)[],
): SchemaElement[] {
  const columns = names.map((name, index): SchemaElement => {
    return { name, repetition_type: "OPTIONAL", ...ELEMENTS[itemAt(types, index)] };
  });
  return [{ name: "root", num_children: names.length }, ...columns];
}

function toValue(cell: string | number, type: keyof typeof ELEMENTS): Value {
  if (cell === "" || Number.isNaN(cell)) {
    return null;
  }
  if (type === "integer" || type === "time") {
    return BigInt(cell);
  }
  return type === "boolean" ? cell !== 0 : cell;
}
