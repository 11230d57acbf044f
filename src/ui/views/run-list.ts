import { describeProgress, describeTime, headline, secondsOf } from "../../runs/describe.js";
import type { RunSummary } from "../../runs/format.js";
import type { RunListResult } from "../../workflows/runs.js";
import { countOf, formatDuration, formatNumber } from "../format.js";
import { type Cell, type Report, text, toned } from "../report.js";
import { statusCell } from "./run-parts.js";

const COLUMNS = [
  { title: "run", numeric: true },
  { title: "name" },
  { title: "status" },
  { title: "started" },
  { title: "progress" },
  { title: "time", numeric: true },
  { title: "result" },
];

export function view({ folder, runs, total }: RunListResult): Report {
  if (total === 0) {
    return [{ blocks: [text(`No runs are recorded in ${folder}. lathe train records one.`)] }];
  }
  const shown = runs.length < total ? `The newest ${runs.length} of ` : "";
  const next = "Next: lathe runs show RUN, lathe runs compare RUN RUN, or lathe ui";
  return [
    {
      title: `${shown}${countOf(total, "run")} in ${folder}`,
      blocks: [{ kind: "table", columns: COLUMNS, rows: runs.map(rowOf) }],
    },
    { blocks: [text(toned("muted", next))] },
  ];
}

function rowOf(run: RunSummary): Cell[] {
  const figure = headline(run);
  return [
    String(run.id),
    run.name,
    statusCell(run),
    describeTime(run.startedAt),
    describeProgress(run),
    formatDuration(secondsOf(run)),
    run.error?.code ?? (figure ? `${figure.name} ${formatNumber(figure.value)}` : ""),
  ];
}
