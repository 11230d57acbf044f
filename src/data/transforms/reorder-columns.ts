import { columnList } from "./options.js";
import { defineStatelessTransform } from "./transform.js";

export const reorderColumns = defineStatelessTransform({
  name: "reorderColumns",
  description: "Moves columns to the front. The others follow in their present order.",
  options: () => columnList.describe("The first columns, in order."),
  arranges: true,

  columns: (names) => names,
  schema(fields, names) {
    const rank = (name: string): number =>
      names.includes(name) ? names.indexOf(name) : names.length;
    return fields.toSorted((left, right) => rank(left.name) - rank(right.name));
  },
  apply: () => [],
});
