import type { Pipeline } from "../../data/pipeline.js";
import { fieldNamed, isText } from "../../data/schema/field.js";
import type { Column, Table } from "../../data/table.js";
import type { SourceColumns } from "../kinds/kind.js";

const MOST_FEATURES_AT_ONCE = 2 ** 20;

export function sourceColumnsOf(pipeline: Pipeline): SourceColumns {
  return {
    names: pipeline.sourceFields.map(({ name }) => name),
    batchRows: Math.ceil(MOST_FEATURES_AT_ONCE / pipeline.features.length),
    typical: () => typicalTable(pipeline),
    encode: (table, count) => Object.fromEntries(pipeline.encodeValues(table, count)),
  };
}

function typicalTable(pipeline: Pipeline): Table | undefined {
  const { schema, typical } = pipeline.toJSON();
  const columns = typical?.map(({ name, values }): [string, Column] => [
    name,
    isText(fieldNamed(schema, name).type)
      ? values.map((value) => (value === null ? null : String(value)))
      : Float64Array.from(values, (value) => Number(value ?? Number.NaN)),
  ]);
  return columns && new Map(columns);
}
