// A table with all that makes partitions differ.

import { csv, linesOf, spread } from "../workflows/harness.js";

const HEADER = "id,a,b,day,colour,late,constant,note,shop,price,tags,y";

function cellsOf(row) {
  const [a, b] = [spread(row, 37), spread(row * row, 53)];
  const score = a + b - 1 + 0.4 * (spread(row, 71) - 0.5);
  return [
    `r${row}`,
    row % 17 === 3 ? "" : a,
    1_700_000_000 + b,
    `2024-0${1 + (row % 9)}-1${row % 7}`,
    // Each partition meets the categories in another order.
    ["red", "green", "blue"][row % 3],
    row < 70 ? "" : row % 5,
    0.1,
    row % 4 === 0 ? `"line ${row},\n""two""\nthree"` : `note ${row}`,
    `s${row % 23}`,
    Math.round(500 + 250 * score),
    [a > 0.5 ? "big" : "small", ...(b > 0.5 ? ["new"] : [])].join(";"),
    score > 0 ? "yes" : "no",
  ];
}

export const shopTable = (count) =>
  csv(
    HEADER,
    linesOf(count, (row) => cellsOf(row).join(",")),
  );

/** With ragged rows, words among numbers, a colour that training never saw and absent labels. */
export function messyShopTable(count) {
  const lines = linesOf(count, (row) => {
    const cells = cellsOf(row);
    const faulty = {
      11: [...cells, "extra"],
      19: cells.with(1, "4O"),
      23: cells.with(4, "teal"),
      29: cells.with(-1, ""),
    };
    return (faulty[row % 31] ?? cells).join(",");
  });
  return csv(HEADER, lines);
}
