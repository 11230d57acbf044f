import { stateIndices } from "../categories.js";
import { textColumn } from "../table.js";
import { categoryMaps, learnCategoryMaps } from "./category-maps.js";
import { columnList } from "./options.js";
import { type DerivedField, defineTransform } from "./transform.js";

function indicatorName(column: string, state: string): string {
  return `${column}[${state}]`;
}

/** [states, rows], since one allocation costs far less than one for each state. */
function indicatorsOf(indices: Int32Array, stateCount: number): Float64Array {
  const indicators = new Float64Array(stateCount * indices.length);
  for (let row = 0; row < indices.length; row++) {
    const position = indices[row] ?? -1;
    if (position >= 0) {
      indicators[position * indices.length + row] = 1;
    }
  }
  return indicators;
}

export const oneHot = defineTransform({
  name: "oneHot",
  description:
    "Replaces a column with one 0/1 column for each category, named Column[category]. " +
    "A missing or unseen value gives 0 in all of them.",
  options: () => columnList.describe("The columns to encode."),
  state: categoryMaps,
  accepts: ["categorical", "string"],

  columns: (names) => names,
  learn: learnCategoryMaps,

  schema(fields, _names, maps) {
    return fields.flatMap((field): DerivedField[] => {
      const states = maps.find(({ name }) => name === field.name)?.states;
      if (states === undefined) {
        return [field];
      }
      return states.map((state) => ({
        name: indicatorName(field.name, state),
        type: "integer",
        sources: field.sources,
      }));
    });
  },

  *apply(table, _names, maps, { log }) {
    for (const { name, states } of maps) {
      const indices = stateIndices({ name, states, values: textColumn(table, name) }, log);
      const rowCount = indices.length;
      const indicators = indicatorsOf(indices, states.length);
      for (const [position, state] of states.entries()) {
        const start = position * rowCount;
        yield [indicatorName(name, state), indicators.subarray(start, start + rowCount)];
      }
    }
  },
});
