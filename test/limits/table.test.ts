import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LONGEST_EXPRESSION } from "../../src/data/expressions/option.js";
import { DEEPEST_NESTING as DEEPEST_EXPRESSION } from "../../src/data/expressions/parse.js";
import { LONGEST_SOURCE_SIDE } from "../../src/data/images/fit.js";
import { DEFAULT_MAX_PIXELS } from "../../src/data/images/options.js";
import { MOST_HELD_VALUES } from "../../src/data/readers/documents/holding.js";
import { DEEPEST_NESTING } from "../../src/data/readers/documents/tree.js";
import { LONGEST_TEXT } from "../../src/data/readers/documents/yaml-records.js";
import { MOST_COLUMNS } from "../../src/data/readers/header.js";
import { MOST_GROUP_BYTES, MOST_GROUP_VALUES } from "../../src/data/readers/parquet/row-groups.js";
import { LONGEST_ROW_BYTES } from "../../src/data/readers/text.js";
import {
  HIGHEST_RATIO,
  MOST_CELLS,
  MOST_UNPACKED_BYTES,
  SMALL_UNPACKED_BYTES,
} from "../../src/data/readers/xlsx/unpack.js";
import { LARGEST_MARKUP_BYTES } from "../../src/data/text/markup-bytes.js";
import { DEEPEST_BLOCKS } from "../../src/graph/stored.js";
import { MOST_ENTRIES } from "../../src/model/archive.js";
import { LARGEST_FILE } from "../../src/ndarray/files/codec.js";
import { FREELY_UNPACKED_BYTES, LARGEST_EXPANSION } from "../../src/support/expansion.js";
import { parseSize } from "../../src/support/memory-limit.js";
import { DEEPEST_STRUCTURE } from "../../src/support/nesting.js";
import { packagePath } from "../../src/support/package-root.js";
import { LONGEST_MATCH_SECONDS, LONGEST_PATTERN } from "../../src/support/pattern.js";
import { MOST_ALIASED_VALUES, MOST_ALIASES } from "../../src/support/yaml-limits.js";
import { DEFAULTS } from "../../src/workflows/serve.js";

/** By the first words of each row. */
const FIGURES = {
  "A model zip": [LARGEST_EXPANSION],
  "Entries of a": [MOST_ENTRIES],
  "An imported zip": [FREELY_UNPACKED_BYTES, LARGEST_EXPANSION],
  "A workbook, unpacked": [MOST_UNPACKED_BYTES, SMALL_UNPACKED_BYTES, HIGHEST_RATIO],
  "Cells in a": [MOST_CELLS],
  "A Parquet row": [MOST_GROUP_VALUES, MOST_GROUP_BYTES],
  "A page, feed": [LARGEST_MARKUP_BYTES],
  "YAML data": [LONGEST_TEXT],
  "Values that YAML": [MOST_ALIASED_VALUES],
  "Aliases in a": [MOST_ALIASES],
  "Nesting of JSON,": [DEEPEST_NESTING],
  "Nesting of a": [DEEPEST_STRUCTURE],
  "Nesting of branches": [DEEPEST_BLOCKS],
  "An expression, where": [LONGEST_EXPRESSION, DEEPEST_EXPRESSION],
  "A row, line": [LONGEST_ROW_BYTES],
  Columns: [MOST_COLUMNS],
  "JSON or XML": [MOST_HELD_VALUES],
  "An array file": [LARGEST_FILE + 1],
  "A tensor or": [],
  "A picture": [DEFAULT_MAX_PIXELS, LONGEST_SOURCE_SIDE],
  "A request, before": [parseSize(DEFAULTS.maxBody)],
  "A regular expression": [LONGEST_PATTERN],
  "Matching one text": [LONGEST_MATCH_SECONDS],
};

function figuresIn(text) {
  const found = [...text.replaceAll(",", "").matchAll(/\d+( ?[MG]i?B)?/g)];
  return found.map(([figure, unit]) => (unit === undefined ? Number(figure) : parseSize(figure)));
}

test("the table in docs/limits.md gives the limits that the code has", () => {
  const lines = readFileSync(packagePath("docs", "limits.md"), "utf8").split(/\r?\n/);
  const rows = lines.filter((line) => line.startsWith("| ")).slice(2);
  const documented = rows.map((row) => {
    const [what, limit] = row.slice(2).split(" | ");
    return [what.split(" ").slice(0, 3).join(" "), figuresIn(limit)];
  });
  expect(documented).toEqual(Object.entries(FIGURES));
});
