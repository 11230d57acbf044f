import type { ImportResult } from "../../workflows/import.js";
import { countOf } from "../format.js";
import { type Report, text } from "../report.js";
import { factsSection } from "./foreign.js";
import { tensorSection } from "./parts.js";

export function view(result: ImportResult): Report {
  const size = `${countOf(result.layers.length, "layer")} and ${countOf(result.parameters, "parameter")}`;
  return [
    factsSection(result),
    tensorSection(result),
    { blocks: [text(`Wrote ${size} to ${result.out}`)] },
  ];
}
