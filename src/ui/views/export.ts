import type { ExportResult } from "../../workflows/export.js";
import { type Report, text } from "../report.js";

export function view({ out, contents }: ExportResult): Report {
  return [{ blocks: [text(`Wrote ${out}: ${contents}`)] }];
}
