import { stateIndices } from "../categories.js";
import { textColumn } from "../table.js";
import { categoryMaps, learnCategoryMaps } from "./category-maps.js";
import { columnList } from "./options.js";
import { defineTransform } from "./transform.js";

export const toInteger = defineTransform({
  name: "toInteger",
  description:
    "Replaces each category with its position, counted from 0. An unseen value becomes missing.",
  options: () => columnList.describe("The columns to encode."),
  state: categoryMaps,
  accepts: ["categorical", "string"],

  columns: (names) => names,
  learn: learnCategoryMaps,

  schema(fields, names) {
    return fields.map((field) => {
      const { name, sources } = field;
      return names.includes(name) ? { name, type: "integer", sources } : field;
    });
  },

  *apply(table, _names, maps, { log }) {
    for (const { name, states } of maps) {
      const indices = stateIndices({ name, states, values: textColumn(table, name) }, log);
      yield [name, new Float64Array(indices).map((index) => (index < 0 ? Number.NaN : index))];
    }
  },
});
