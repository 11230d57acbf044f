import { csv, linesOf, spread } from "./harness.js";

/** Each would do something in a page, in Markdown or in XML if it were not kept as text. */
export const LABELS = ["<script>alert(1)</script>", "a\\|b `c` ]]>", "`@team` #1 **x** &amp;"];
export const COLUMN = "<img src=x onerror=alert(1)>";
export const CATEGORIES = ["</td></table><h1>", "[a](b) ![c](d)", "x' onclick='alert(1)"];
export const NUMBER_COLUMN = "</title></style><b>size";

/** `y` holds the first `classes` of the labels, or with 0 a number. `shift` moves one column. */
export function markedUpTable(rows, { classes = LABELS.length, shift = 0 } = {}) {
  const lines = linesOf(rows, (row) => {
    const size = spread(row, 37);
    const noisy = 0.7 * size + 0.299 * spread(row * row, 53);
    const y = classes === 0 ? 1000 * noisy : LABELS[Math.floor(noisy * classes)];
    return [size + shift, CATEGORIES[row % CATEGORIES.length], y].join(",");
  });
  return csv(`${NUMBER_COLUMN},${COLUMN},y`, lines);
}
