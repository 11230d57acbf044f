import { generate } from "../data/helpers.js";

const NOTES = ['"left at\nthe ""red"" door"', "on time", "=1+1", '"late,\r\nand wet"', ""];

/** Generated orders, with gaps, line breaks in cells, and cities that only later rows have. */
export function orders(count) {
  return generate("id,city,price,count,=note,paid", count, (row) =>
    [
      row + 1,
      ["Oslo", "Rome", "Lima", "Baku"][row % (row < count / 2 ? 2 : 4)],
      row % 11 === 3 ? "" : ((row * 37) % 101) / 4,
      row % 5,
      NOTES[row % NOTES.length],
      row % 3 === 0 ? "no" : "yes",
    ].join(),
  );
}

/** Steps whose states are exact however the rows are cut. */
export const ORDER_STEPS = [
  { impute: { columns: ["price"] } },
  { bin: { columns: ["count"], quantiles: 2 } },
  { groupRare: { columns: ["city"], top: 3 } },
  { oneHot: ["city"] },
  { tfIdf: { columns: ["=note"] } },
];
