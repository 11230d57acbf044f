import type { PredictResult } from "../../workflows/types.js";
import { countOf } from "../format.js";
import { type Report, text } from "../report.js";

export function view({ out, rows }: PredictResult): Report {
  const skipped = rows.rejected === 0 ? "" : `; skipped ${countOf(rows.rejected, "row")}`;
  return [{ blocks: [text(`Wrote ${countOf(rows.written, "prediction")} to ${out}${skipped}`)] }];
}
