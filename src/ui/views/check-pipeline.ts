import type { CheckPipelineResult } from "../../workflows/check-pipeline.js";
import { countOf } from "../format.js";
import { type Report, text } from "../report.js";
import { stagesSection } from "./stages.js";

export function view({ rows, stages, columns }: CheckPipelineResult): Report {
  const size = `${countOf(rows, "row")} and ${countOf(columns.length, "column")}`;
  const table = {
    kind: "table",
    columns: [{ title: "column" }, { title: "type" }],
    rows: columns.map(({ name, type }) => [name, type]),
  } as const;
  return [
    {
      title: "The pipeline is ready for lathe transform",
      blocks: [text(`It gives ${size}. To train on them, add a target.`)],
    },
    ...stagesSection(stages),
    { title: "Result", blocks: [table] },
  ];
}
