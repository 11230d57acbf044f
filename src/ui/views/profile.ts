import type { ProfileFigures } from "../../profiling/summary.js";
import type { ProfileResult } from "../../workflows/profile.js";
import { countOf, formatBytes, formatCount } from "../format.js";
import { type Cell, type FactsBlock, type Report, type Section, toned } from "../report.js";

/** A share from which a row stands out. */
const LARGE_SHARE = 0.1;

const FIGURES = ["time", "share", "GFLOP/s", "memory"];

export function view(result: ProfileResult): Report {
  const instructionsByPhase = result.phases.map(({ phase }) => {
    const own = result.instructions.filter((instruction) => instruction.phase === phase);
    const rows = own.map((row) => [
      layerCell(row.layer),
      row.ops.join("+"),
      ...figureCells(row),
      formatCount(row.tasks),
    ]);
    return tableSection(`Instructions: ${phase}`, ["layer", "ops"], rows, [...FIGURES, "tasks"]);
  });
  const phaseRows = result.phases.map((row) => [row.phase, ...figureCells(row)]);
  const layerRows = result.layers.map((row) => [
    row.phase,
    layerCell(row.layer),
    ...figureCells(row),
  ]);
  return [
    { title: `One ${result.mode} step of ${result.source}`, blocks: [stepFacts(result)] },
    ...(phaseRows.length > 1 ? [tableSection("Phases", ["phase"], phaseRows)] : []),
    tableSection("Layers", ["phase", "layer"], layerRows),
    ...instructionsByPhase,
  ];
}

function stepFacts(result: ProfileResult): FactsBlock {
  const { total, batchSize, trace } = result;
  const rowsPerSecond = formatCount(batchSize / total.seconds);
  return {
    kind: "facts",
    facts: [
      ["time", `${formatShortTime(total.seconds)} for ${countOf(batchSize, "row")}`],
      ["speed", `${rowsPerSecond} rows/s, ${formatRate(total)} GFLOP/s`],
      ["buffers", formatBytes(result.memoryBytes)],
      ["engine", `${countOf(result.threads, "thread")}, ${result.isa}`],
      ["parallel", `at most ${total.speedUp.toFixed(1)}× as fast on ${result.manyThreads} threads`],
      ["timed", `median of ${countOf(result.repeats, "step")}, after ${result.warmup} to warm up`],
      ...(trace === null ? [] : [["trace", trace] as const]),
    ],
  };
}

function tableSection(
  title: string,
  names: readonly string[],
  rows: readonly Cell[][],
  figures: readonly string[] = FIGURES,
): Section {
  const columns = [
    ...names.map((name) => ({ title: name })),
    ...figures.map((name) => ({ title: name, numeric: true })),
  ];
  return { title, blocks: [{ kind: "table", columns, rows }] };
}

function layerCell(layer: string | null): Cell {
  return layer ?? toned("muted", "(shared)");
}

function figureCells(figures: ProfileFigures): Cell[] {
  const share = `${(100 * figures.share).toFixed(1)}%`;
  return [
    formatShortTime(figures.seconds),
    figures.share >= LARGE_SHARE ? toned("primary", share) : share,
    formatRate(figures),
    formatBytes(figures.bytesRead + figures.bytesWritten),
  ];
}

function formatRate({ flops, gigaflopsPerSecond }: ProfileFigures): string {
  if (flops === 0) {
    return "-";
  }
  return gigaflopsPerSecond?.toFixed(1) ?? "n/a";
}

function formatShortTime(seconds: number): string {
  if (seconds < 1e-3) {
    return `${(seconds * 1e6).toFixed(1)} µs`;
  }
  return seconds < 1 ? `${(seconds * 1e3).toFixed(2)} ms` : `${seconds.toFixed(2)} s`;
}
