import { csv, linesOf } from "../workflows/harness.js";

/** Trials of the keys that say how a file and its cells are written. */
export function messTrials(fileFlag) {
  const column = (...cells) =>
    fileFlag(
      "d.csv",
      csv(
        "x,y",
        linesOf(40, (row) => `${cells[row % cells.length]},${row % 2}`),
      ),
    );
  const days = "transforms=[{ timeParts: { column: x, parts: [day] } }]";
  const dates = column("01/02/2024", "03/05/2024", "04/11/2024");
  const layoutTrials = (format, separator) => {
    const lines = ["x,y", "x,y", ...linesOf(40, (row) => `${"pq"[row % 2]},${row % 3}`), "Total,1"];
    const fileOf = (rows) => fileFlag(`d.${format}`, rows.join("\n").replaceAll(",", separator));
    return {
      [`data.format.${format}.skipLines`]: [`data.format.${format}.skipLines=1`, fileOf(lines)],
      [`data.format.${format}.keepTotals`]: [
        `data.format.${format}.keepTotals=true`,
        fileOf(lines.slice(1)),
      ],
    };
  };
  return {
    ...layoutTrials("csv", ","),
    ...layoutTrials("tsv", "\t"),
    "data.rejects": [
      fileFlag("rejects.csv", "").replace("path", "rejects"),
      column(...linesOf(39, String), "word"),
    ],
    "schema.*.caseSensitive": ["schema.x.caseSensitive=true", column("red", "Red", "blue")],
    "schema.*.min": ["schema.x.min=2", column(1, 2, 3)],
    "schema.*.max": ["schema.x.max=2", column(1, 2, 3)],
    "schema.*.pattern": ["schema.x={ type: categorical, pattern: red }", column("red", "blue")],
    "schema.*.replace.*.pattern": [
      "schema.x={ type: double, replace: [{ pattern: '^1' }] }",
      column(12, 23, 34),
    ],
    "schema.*.replace.*.with": [
      "schema.x.replace.0.with='9'",
      "schema.x={ type: double, replace: [{ pattern: '^1' }] }",
      column(12, 23, 34),
    ],
    "schema.*.percent": ["schema.x.percent=points", column("5%", "20%", "0.5")],
    "schema.*.currency": ["schema.x.currency=€", column("$5", "$7", "$8")],
    "schema.*.dayFirst": ["schema.x.dayFirst=true", dates, days],
    "schema.*.format": ["schema.x.format=MM/dd/yyyy", dates, days],
    "schema.*.zone": [
      "schema.x.zone=Asia/Tokyo",
      column("2024-01-31T20:00Z", "2024-01-05T01:00Z", "2024-01-09T01:00Z"),
      days,
    ],
  };
}
