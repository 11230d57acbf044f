import type { TransformResult } from "../../workflows/transform.js";
import { countOf, formatCount } from "../format.js";
import { type Report, text } from "../report.js";

export function view({ out, format, pipeline, rows, columns }: TransformResult): Report {
  if (format === "png") {
    return [{ blocks: [text(`Wrote a preview of ${countOf(rows.written, "image")} to ${out}`)] }];
  }
  const size = `${countOf(rows.written, "row")} and ${countOf(columns.length, "column")}`;
  const changes = (["added", "dropped", "merged", "rejected"] as const)
    .filter((change) => rows[change] > 0)
    .map((change) => `${change} ${formatCount(rows[change])}`);
  const lines = [`Wrote ${size} to ${out}`];
  if (changes.length > 0) {
    lines.push(`Read ${countOf(rows.read, "row")}; ${changes.join(", ")}`);
  }
  if (pipeline !== null) {
    lines.push(`Saved the pipeline as ${pipeline}`);
  }
  return [{ blocks: [text(...lines)] }];
}
